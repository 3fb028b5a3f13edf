import { Button } from '../../ui/controls.tsx';
import { useLatest, useRenderState, useStore } from '../../ui/hooks.ts';

/** From this zoom on, the bundled coasts are far out, and there is little else on the map. */
const STREETS_FROM_ZOOM = 11;

/** Offers what a newcomer would not know is there, one thing at a time. An answer is kept, so each is asked once. */
export function Offers() {
  const store = useStore();
  const { streetMap, knowsOfTables } = useLatest(store.preferences);
  const [hello, profile, ownMap] = [useLatest(store.serverHello), useLatest(store.profile), useLatest(store.ownMap)];
  const [tower, file] = [useLatest(store.tower), useLatest(store.file)];
  const { frame, trafficTime } = useRenderState() ?? {};
  if (!hello || !frame || trafficTime === undefined || tower) return null;

  const hasMap = hello.mapStyle !== undefined || ownMap !== undefined || !!profile?.layers.length;
  if (streetMap === undefined && !hasMap && frame.view.zoom >= STREETS_FROM_ZOOM)
    return (
      <p class="panel hint">
        Show a street map? It comes from openfreemap.org.
        <Button onClick={() => store.prefer({ streetMap: true })}>Show</Button>
        <Button onClick={() => store.prefer({ streetMap: false })}>No thanks</Button>
      </p>
    );

  // The tables say most about a real aircraft's address.
  const wouldGain = () =>
    frame.targets.some(({ target: { identity } }) => identity.kind === 'aircraft' && /^[\da-f]{6}$/i.test(identity.id));
  if (knowsOfTables || hello.hasTables !== false || file || !wouldGain()) return null;
  return (
    <p class="panel hint">
      <span>
        For airlines, countries, types and runways, run <code>datablock download</code> and restart.
      </span>
      <Button onClick={() => store.prefer({ knowsOfTables: true })}>Got it</Button>
    </p>
  );
}
