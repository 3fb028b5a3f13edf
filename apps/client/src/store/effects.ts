import { type Bounds, fitView, type View } from '@datablock/core';
import { combineLatest, distinctUntilChanged, EMPTY, filter, fromEvent, map, startWith, switchMap, take } from 'rxjs';
import type { Store } from './store.ts';
import { DARK, LIGHT } from './theme.ts';

/** Above and below, so that no traffic lies under the status, or under the legend and a replay's timeline. */
const MARGIN_PX = 112;

/** Each time that the framing is left to the traffic, fits the view to it: once, as soon as there is any. */
export function fitTraffic(state: Store): void {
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

/** When the followed target is lost, the view waits where it was last seen, rather than where following began. */
export function holdViewOfLostTarget(state: Store): void {
  let last: View | undefined;
  state.picture.subscribe((picture) => {
    const lastSeen = last;
    const following = state.settings.value.follow !== undefined;
    const camera = picture?.plan.current?.camera;
    last = following && camera && picture.plan.targets.has(camera.key) ? picture.frame.view : undefined;
    if (following && lastSeen && !last) state.move({ lon: lastSeen.lon, lat: lastSeen.lat, bearing: lastSeen.bearing });
  });
}

/** The theme follows the system's until the user chooses one. */
export function chooseTheme(state: Store): void {
  const daylight = matchMedia('(prefers-color-scheme: light)');
  combineLatest([state.preferences, fromEvent(daylight, 'change').pipe(startWith(undefined))])
    .pipe(
      map(([{ theme }]) => (theme === 'light' || (theme === 'system' && daylight.matches) ? LIGHT : DARK)),
      distinctUntilChanged(),
    )
    .subscribe((theme) => state.theme.next(theme));
}
