import type { SourceStatus } from '@datablock/proto';
import type { Connection } from '../../store/types.ts';
import { timeText } from '../../timeline/time-text.ts';
import { CloseButton } from '../../ui/controls.tsx';
import { countText, durationText, numberText } from '../../ui/format.ts';
import { useLatest, useRenderState, useStore } from '../../ui/hooks.ts';

type Light = [words: string, tone: 'good' | 'warning' | 'alert' | 'muted'];

/** A source that is connected but has said nothing for this many seconds no longer shows green. */
const QUIET_S = 60;

const CONNECTION_LIGHTS: Record<Connection['phase'], Light> = {
  connecting: ['connecting', 'warning'],
  open: ['connected', 'good'],
  lost: ['reconnecting', 'alert'],
  refused: ['disconnected', 'alert'],
};

function sourceLight({ state, lastHeard }: SourceStatus, serverTime: number): Light {
  const age = lastHeard === undefined ? undefined : serverTime - lastHeard;
  const heard = age === undefined ? 'not heard' : `${durationText(age)} ago`;
  if (state === 'live') return [heard, age !== undefined && age < QUIET_S ? 'good' : 'warning'];
  return [`${state}, ${heard}`, ({ connecting: 'warning', retrying: 'alert', ended: 'muted' } as const)[state]];
}

export function StatusPanel() {
  const store = useStore();
  const status = useLatest(store.status);
  const { phase } = useLatest(store.connection);
  const wall = useLatest(store.wall);
  const file = useLatest(store.file);
  const renderState = useRenderState();
  const current = phase === 'open' && !renderState?.stale;
  const sources = status?.sources ?? [];
  return (
    <section class="panel summary" aria-label="Status">
      <header>
        <h1>datablock</h1>
        {status?.simulated && <strong class="badge">SIMULATED</strong>}
        {status?.timeline?.live === false && <strong class="badge replay">REPLAY</strong>}
      </header>
      <Traffic />
      <ul tabIndex={sources.length > 3 ? 0 : undefined} aria-label="Connection and sources">
        <Link
          name={file ? 'file' : 'server'}
          light={phase === 'open' && !current ? ['silent', 'alert'] : CONNECTION_LIGHTS[phase]}
        />
        {sources.map((source, i) => (
          <Link
            key={i}
            name={source.name}
            light={current && status ? sourceLight(source, status.serverTime) : ['unknown', 'muted']}
          />
        ))}
      </ul>
      {wall && <CloseButton name="Leave the wall display" onClick={() => store.wall.next(false)} />}
    </section>
  );
}

function Traffic() {
  const renderState = useRenderState();
  const tower = useLatest(useStore().tower);
  // The counts change only with a drawn frame, so they need no subscription of their own.
  const { whole, short, hidden } = useStore().labelCounts.value;
  if (renderState?.trafficTime === undefined) return <p class="muted">No traffic yet</p>;
  const { targets } = renderState.frame;
  const { filtered = 0, omitted = 0 } = renderState.plan.current ?? {};
  const time = new Date(renderState.trafficTime * 1000).toISOString();
  return (
    <>
      <p class={renderState.stale ? 'clock alert' : 'clock'}>
        <time dateTime={time}>{timeText(renderState.trafficTime)} UTC</time>
      </p>
      <p>
        {countText(targets.length, 'target')}
        {tower && ' around the tower'}
      </p>
      {!tower && (
        <p class="muted">
          Labels: {numberText(whole)} whole, {numberText(short)} short, {numberText(hidden)} hidden
        </p>
      )}
      {filtered > 0 && <p class="warning">{numberText(filtered)} filtered out</p>}
      {omitted > 0 && <p class="warning">{numberText(omitted)} omitted: too many, zoom in</p>}
    </>
  );
}

function Link({ name, light: [words, tone] }: { name: string; light: Light }) {
  return (
    <li>
      <bdi class="muted" title={name}>
        {name.replace(/^\w+:\/\//, '')}
      </bdi>{' '}
      <span class={`light ${tone}`}>{words}</span>
    </li>
  );
}
