import { type Point, publicFrame, type PublicFrame } from '@datablock/core';
import {
  BehaviorSubject,
  combineLatest,
  distinctUntilChanged,
  filter,
  first,
  map,
  merge,
  type Observable,
  startWith,
  Subject,
  switchMap,
} from 'rxjs';
import { Surface } from '../drawing/surface.ts';
import { pageFrames } from '../store/easing.ts';
import type { Store } from '../store/store.ts';
import { showBasemap, viewsOf } from './basemap/basemap.ts';
import { chartLandmarks } from './basemap/chart.ts';
import { bundledLandmarks, type Landmark } from './basemap/landmarks.ts';
import { type OwnLayer, ownLayersOf } from './basemap/own-map.ts';
import { showStreetMap } from './basemap/street-map.ts';
import { MapCamera } from './input/camera.ts';
import { GESTURE_PROPS, listenForGestures } from './input/gestures.ts';
import { mapHandlers } from './input/handlers.ts';
import { type DrawnMap, type MapInputs, TrafficRenderer } from './renderer.ts';
import { TrailCache } from './traffic/trail-cache.ts';

declare global {
  interface Window {
    datablock: { frame(): PublicFrame };
  }
}

/** Shows the map. Traffic has a canvas of its own, so that moving targets do not redraw the base map. */
export function showMap(root: HTMLDivElement, store: Store): void {
  const renderer = new TrafficRenderer();
  const trails = new TrailCache((ids, since) => store.requests.next({ trails: { ids, since } }));
  let shown: DrawnMap | undefined;
  window.datablock = {
    frame() {
      const { frame, renderState } = shown ?? {};
      return frame && renderState
        ? publicFrame(frame, renderState.trafficTime ?? 0, renderState.settings, true)
        : { t: 0, targets: [] };
    },
  };

  const { element, streets, ground, overlay } = addElements(root, store);
  element.append(renderer.ruler.reading);

  const renderStates = store.renderState.pipe(filter((renderState) => renderState !== undefined));
  const ownMap = ownLayersOf(store);
  const onStreetMap = new BehaviorSubject(false);
  const mapStates = combineLatest([renderStates, store.tower], (renderState, tower) =>
    tower ? undefined : renderState,
  ).pipe(filter((renderState) => renderState !== undefined));
  showStreetMap(streets, store, viewsOf(mapStates)).subscribe((isOn) => onStreetMap.next(isOn));
  // The finer map and its names wait for the traffic, which matters more.
  const drawn = new BehaviorSubject(false);
  const trafficDrawn = drawn.pipe(first(Boolean));
  showBasemap(ground, store, mapStates, ownMap, onStreetMap, trafficDrawn);

  const mouse = new BehaviorSubject<Point | undefined>(undefined);
  const handlers = mapHandlers(store, () => shown?.frame, renderer);
  const tapped = new Subject<void>();
  store.tool.pipe(distinctUntilChanged()).subscribe((tool) => {
    renderer.ruler.clear();
    element.classList.toggle('aiming', tool !== 'select');
  });
  store.replies.subscribe((reply) => reply.trails && trails.receive(reply.trails.list));

  // Painting finds out which trails are missing.
  const props = { ...GESTURE_PROPS, onAfterRender: () => trails.requestMissing(store.settings.value.selected) };
  void Surface.open(overlay, props, (error) => store.drawingProblem.next(error.message)).then((surface) => {
    listenForGestures(element, surface, new MapCamera(store), {
      ...handlers,
      hover: (at) => mouse.next(at),
      tap(at, byTouch) {
        handlers.tap(at, byTouch);
        tapped.next();
      },
    });
    let inputs: Pick<MapInputs, 'mouse' | 'landmarks' | 'onStreetMap' | 'watched' | 'wholeTracks'>;
    const { settings, preferences, theme, tool, tower, replies } = store;
    let outdated = true;
    const draw = () => {
      const renderState = store.renderState.value;
      if (!renderState || store.tower.value) return;
      outdated = false;
      trails.advance(renderState.plan, renderState.frame.time);
      const chosen = { settings: settings.value, preferences: preferences.value, theme: theme.value };
      shown = renderer.draw(surface, renderState, trails, { ...inputs, ...chosen });
      store.labelCounts.next(shown.labelCounts);
      if (!drawn.value && renderState.trafficTime !== undefined) drawn.next(true);
      element.classList.toggle('over-target', shown.hovering);
    };
    const landmarks = landmarksOf(store, ownMap, trafficDrawn);
    const watched = store.watchMatches.pipe(
      map(({ own, profile }) => new Set([...own, ...profile].map(({ id }) => id))),
    );
    combineLatest({ mouse, landmarks, onStreetMap, watched, wholeTracks: store.wholeTracks }).subscribe(
      (latest) => ([inputs, outdated] = [latest, true]),
    );
    const changes = merge(settings, preferences, theme, tool, tower, replies, tapped, surface.resized);
    changes.subscribe(() => (outdated = true));
    // A render state is drawn at once. Other changes wait for the animation frame, in case one comes anyway.
    renderStates.subscribe(draw);
    pageFrames.subscribe(() => (outdated || performance.now() >= (shown?.redrawAt ?? Infinity)) && draw());
  });
}

/** Adds the element that takes gestures, and within it the layers from the bottom up. */
function addElements(root: HTMLDivElement, store: Store) {
  const add = (parent: HTMLElement, properties: Partial<HTMLDivElement>) =>
    parent.appendChild(Object.assign(document.createElement('div'), properties));
  const element = add(root, {
    className: 'map',
    role: 'application',
    ariaLabel: 'Traffic map. Arrow keys pan, and with Shift turn; plus and minus zoom.',
    tabIndex: 0,
  });
  const [streets, ground, overlay] = ['streets', 'ground', 'traffic'].map((className) =>
    add(element, { className, inert: className !== 'traffic' }),
  );
  store.tower.subscribe((tower) => (element.style.visibility = tower ? 'hidden' : ''));
  new ResizeObserver(() => {
    const { width, height } = root.getBoundingClientRect();
    if (width !== store.view.value.width || height !== store.view.value.height) store.resize(width, height);
  }).observe(root);
  return { element, streets, ground, overlay };
}

/** Emits the user's landmarks and then those of the chart and the bundled ones, which a street map's own names replace. */
function landmarksOf(
  store: Store,
  ownMap: Observable<OwnLayer[]>,
  trafficDrawn: Observable<unknown>,
): Observable<Landmark[]> {
  const wanted = combineLatest(
    [store.preferences, store.mapHasNames],
    ({ places }, hasNames) => places && !hasNames,
  ).pipe(distinctUntilChanged());
  const bundled = combineLatest([wanted, trafficDrawn]).pipe(
    first(([wants]) => wants),
    switchMap(() => bundledLandmarks),
    startWith([]),
  );
  const charted = combineLatest([store.chart, store.coverages], chartLandmarks);
  return combineLatest([ownMap, charted, bundled, wanted], (own, ofChart, others, wants) => [
    ...own.flatMap(({ landmarks }) => landmarks),
    ...ofChart.concat(wants ? others : []).sort((a, b) => a.minZoom - b.minZoom),
  ]);
}
