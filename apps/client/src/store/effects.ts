import { type Bounds, fitView, type View } from '@datablock/core';
import { combineLatest, distinctUntilChanged, EMPTY, filter, fromEvent, map, startWith, switchMap, take } from 'rxjs';
import type { Store } from './store.ts';
import { DARK, LIGHT } from './theme.ts';

/** This margin above and below fitted traffic keeps it clear of the status, the legend and the timeline. */
const MARGIN_PX = 112;

/** Fits the view to the first traffic that is known, each time that `framing` is set to 'traffic'. */
export function fitTraffic(store: Store): void {
  const firstBounds = store.status.pipe(
    map((status) => status?.bounds),
    filter((bounds): bounds is Bounds => bounds?.length === 4),
    take(1),
  );
  store.framing.pipe(switchMap((framing) => (framing === 'traffic' ? firstBounds : EMPTY))).subscribe((bounds) => {
    const { width, height } = store.view.value;
    store.view.next({ ...fitView(bounds, width, Math.max(height - 2 * MARGIN_PX, height / 2)), height });
  });
}

/** When the followed target is lost, the view waits where it was last seen, rather than where following began. */
export function holdViewOfLostTarget(store: Store): void {
  let last: View | undefined;
  store.renderState.subscribe((renderState) => {
    const lastSeen = last;
    const following = store.settings.value.follow !== undefined;
    const camera = renderState?.plan.current?.camera;
    last = following && camera && renderState.plan.targets.has(camera.key) ? renderState.frame.view : undefined;
    if (following && lastSeen && !last) store.move({ lon: lastSeen.lon, lat: lastSeen.lat, bearing: lastSeen.bearing });
  });
}

/** The theme follows the system's until the user chooses one. */
export function chooseTheme(store: Store): void {
  const daylight = matchMedia('(prefers-color-scheme: light)');
  combineLatest([store.preferences, fromEvent(daylight, 'change').pipe(startWith(undefined))])
    .pipe(
      map(([{ theme }]) => (theme === 'light' || (theme === 'system' && daylight.matches) ? LIGHT : DARK)),
      distinctUntilChanged(),
    )
    .subscribe((theme) => store.theme.next(theme));
}
