import { type Bounds, fitView, openingViewOf, type View } from '@datablock/core';
import {
  combineLatest,
  distinctUntilChanged,
  EMPTY,
  filter,
  fromEvent,
  map,
  of,
  skip,
  startWith,
  switchMap,
  take,
} from 'rxjs';
import { setOwnFilter } from './filter.ts';
import { clampView, type Store } from './store.ts';
import { DARK, LIGHT } from './theme.ts';

/** This margin above and below fitted traffic keeps it clear of the status, the legend and the timeline. */
const MARGIN_PX = 112;

/** Fits the view to the first traffic that is known, or opens the profile's view, each time that `framing` asks. */
export function fitTraffic(store: Store): void {
  const firstBounds = store.status.pipe(
    map((status) => status?.bounds),
    filter((bounds): bounds is Bounds => bounds?.length === 4),
    take(1),
  );
  const fitted = firstBounds.pipe(
    map((bounds) => {
      const { width, height } = store.view.value;
      return fitView(bounds, width, Math.max(height - 2 * MARGIN_PX, height / 2));
    }),
  );
  // An opened file may lie anywhere, so it is always fitted.
  const opening = store.profile.pipe(
    map((profile) => (store.file.value ? undefined : openingViewOf(profile))),
    distinctUntilChanged((a, b) => JSON.stringify(a) === JSON.stringify(b)),
    switchMap((view) => (view ? of(view) : fitted)),
  );
  store.framing.pipe(switchMap((framing) => ({ opening, traffic: fitted, user: EMPTY })[framing])).subscribe((view) => {
    const { width, height } = store.view.value;
    store.view.next(clampView({ ...view, width, height }));
  });
}

/** The parts of the filter that the user has not set follow the profile. */
export function followProfileFilter(store: Store): void {
  store.profile.pipe(skip(1)).subscribe(() => setOwnFilter(store, store.ownFilter.value));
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
