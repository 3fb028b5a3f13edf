import { type Bounds, fitView } from '@datablock/core';
import { EMPTY, filter, map, switchMap, take } from 'rxjs';
import type { State } from './state.ts';

/** Above and below, so that no traffic lies under the status, or under the legend and a replay's timeline. */
const MARGIN_PX = 112;

/** Each time that the framing is left to the traffic, fits the view to it: once, as soon as there is any. */
export function fitTraffic(state: State): void {
  const firstBounds = state.status.pipe(
    map((status) => status?.bounds),
    filter((bounds): bounds is Bounds => bounds?.length === 4),
    take(1),
  );
  state.framing.pipe(switchMap((framing) => (framing === 'traffic' ? firstBounds : EMPTY))).subscribe((bounds) => {
    const { width, height } = state.view.value;
    state.view.next({ ...fitView(bounds, width, Math.max(height - 2 * MARGIN_PX, height / 2)), height });
  });
}
