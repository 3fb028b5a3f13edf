import type { Status } from '@datablock/proto';
import { useEffect, useState } from 'preact/hooks';
import { goToTraffic } from '../../store/actions.ts';
import { clearFilter } from '../../store/filter.ts';
import { seek } from '../../timeline/actions.ts';
import { endOfGap } from '../../timeline/chart.ts';
import { Button } from '../../ui/controls.tsx';
import { countText } from '../../ui/format.ts';
import { useLatest, useRenderState, useStore } from '../../ui/hooks.ts';

/** A pan or a seek may empty the screen until its plan arrives, so the message waits this long. */
const LASTING_MS = 1000;

export function EmptyScreen() {
  const store = useStore();
  const status = useLatest(store.status);
  const { phase } = useLatest(store.connection);
  const tower = useLatest(store.tower);
  const renderState = useRenderState();
  const update = renderState?.plan.current;
  const empty = !renderState?.frame.targets.length && !renderState?.stale && !tower;

  const [lasting, setLasting] = useState(false);
  useEffect(() => {
    setLasting(false);
    const timer = empty ? setTimeout(() => setLasting(true), LASTING_MS) : undefined;
    return () => clearTimeout(timer);
  }, [empty]);

  if (!empty || !lasting || phase === 'lost' || phase === 'refused') return null;
  const { text, remedy } =
    status && update ? whyEmpty(status, update.filtered) : { text: 'Waiting for the server.', remedy: undefined };
  const gapEnd = endOfGap(status?.timeline, renderState?.trafficTime);
  return (
    <div class="panel empty-screen" role="status">
      <p>{text}</p>
      {remedy === 'clear filters' && <Button onClick={() => clearFilter(store)}>Show them</Button>}
      {remedy === 'go to traffic' && <Button onClick={() => goToTraffic(store)}>Go to the traffic</Button>}
      {!remedy && gapEnd !== undefined && <Button onClick={() => seek(store, gapEnd)}>Skip the gap</Button>}
    </div>
  );
}

interface EmptyReason {
  text: string;
  remedy?: 'clear filters' | 'go to traffic';
}

/** Says why no target is in view. `filtered` counts the targets in view that the filter hides. */
export function whyEmpty({ targets, bounds, sources, timeline }: Status, filtered: number): EmptyReason {
  if (filtered > 0)
    return { text: `The filters hide all that is in view: ${countText(filtered, 'target')}.`, remedy: 'clear filters' };
  if (targets > 0 && bounds.length > 0)
    return { text: `No traffic in this view, but ${countText(targets, 'target')} elsewhere.`, remedy: 'go to traffic' };
  if (timeline?.live === false) return { text: 'This is a gap: no traffic was recorded at this time.' };
  if (sources.every(({ lastHeard }) => lastHeard === undefined)) return { text: 'No source has been heard yet.' };
  if (sources.some(({ state }) => state === 'live')) return { text: 'No target is reporting a position at present.' };
  return { text: 'Every source has fallen silent, and its targets have timed out.' };
}
