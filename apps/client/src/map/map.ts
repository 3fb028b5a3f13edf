import { type Point, publicFrame, type PublicFrame } from '@datablock/core';
import {
  animationFrames,
  BehaviorSubject,
  combineLatest,
  distinctUntilChanged,
  filter,
  first,
  map,
  merge,
  type Observable,
  shareReplay,
  startWith,
  Subject,
  switchMap,
} from 'rxjs';
import { Surface } from '../drawing/surface.ts';
import type { Store } from '../store/store.ts';
import { showBasemap, viewsOf } from './basemap/basemap.ts';
import { bundledLandmarks, type Landmark } from './basemap/landmarks.ts';
import { type OwnMapShapes, readOwnMap } from './basemap/own-map.ts';
import { showStreetMap } from './basemap/street-map.ts';
import { MapCamera } from './input/camera.ts';
import { listenForGestures } from './input/gestures.ts';
import { actionsOn } from './input/handlers.ts';
import { type Surroundings, TrafficPainter } from './renderer.ts';

declare global {
  interface Window {
    datablock: { frame(): PublicFrame };
  }
}

/** The map, and the traffic on a canvas of its own, so that moving targets do not cost a redrawn map. */
export function showMap(root: HTMLDivElement, state: Store): void {
  const painter = new TrafficPainter(state);
  window.datablock = {
    frame() {
      const { frame, picture } = painter.drawn ?? {};
      return frame && picture ? publicFrame(frame, picture.trafficTime ?? 0, picture.settings) : { t: 0, targets: [] };
    },
  };

  const { element, streets, ground, overlay } = addElements(root, state);
  element.append(painter.ruler.reading);

  const pictures = state.picture.pipe(filter((picture) => picture !== undefined));
  const ownMap = state.ownMap.pipe(map(readOwnMap), shareReplay(1));
  const onStreetMap = new BehaviorSubject(false);
  const mapPictures = combineLatest([pictures, state.tower], (picture, tower) => (tower ? undefined : picture)).pipe(
    filter((picture) => picture !== undefined),
  );
  showStreetMap(streets, state, viewsOf(mapPictures)).subscribe((shown) => onStreetMap.next(shown));
  // The finer map and its names wait for the traffic, which matters more.
  const drawn = new BehaviorSubject(false);
  const trafficDrawn = drawn.pipe(first(Boolean));
  showBasemap(ground, state, mapPictures, ownMap, onStreetMap, trafficDrawn);

  const mouse = new BehaviorSubject<Point | undefined>(undefined);
  const actions = actionsOn(state, () => painter.drawn?.frame, painter.ruler);
  const tapped = new Subject<void>();
  listenForGestures(element, new MapCamera(state), {
    ...actions,
    hover: (at) => mouse.next(at),
    tap(at, byTouch) {
      actions.tap(at, byTouch);
      tapped.next();
    },
  });
  state.tool.pipe(distinctUntilChanged()).subscribe((tool) => {
    painter.ruler.clear();
    element.classList.toggle('aiming', tool !== 'select');
  });
  state.replies.subscribe(({ trails }) => trails && painter.trails.receive(trails.list));

  void Surface.open(overlay, (error) => state.drawingProblem.next(error.message)).then((surface) => {
    let surroundings: Surroundings;
    let outdated = true;
    const draw = () => {
      const picture = state.picture.value;
      if (!picture || state.tower.value) return;
      outdated = false;
      painter.draw(surface, picture, surroundings);
      if (!drawn.value && picture.trafficTime !== undefined) drawn.next(true);
      element.classList.toggle('over-target', painter.drawn?.hovering);
    };
    const landmarks = landmarksOf(state, ownMap, onStreetMap, trafficDrawn);
    combineLatest({ mouse, landmarks, onStreetMap }).subscribe((latest) => {
      surroundings = latest;
      outdated = true;
    });
    const { settings, preferences, theme, tool, tower, replies } = state;
    merge(settings, preferences, theme, tool, tower, replies, tapped, surface.resized).subscribe(
      () => (outdated = true),
    );
    // Pictures come in an animation frame. All else waits for the end of one, and is drawn only if no picture came.
    pictures.subscribe(draw);
    animationFrames().subscribe(() => outdated && draw());
  });
}

/** The element that takes the gestures, and the layers in it from the bottom up. */
function addElements(root: HTMLDivElement, state: Store) {
  const add = (parent: HTMLElement, properties: Partial<HTMLDivElement>) =>
    parent.appendChild(Object.assign(document.createElement('div'), properties));
  const element = add(root, {
    className: 'map',
    role: 'application',
    ariaLabel: 'Traffic map. Arrow keys pan, and with Shift turn; plus and minus zoom.',
    tabIndex: 0,
  });
  const [streets, ground, overlay] = ['streets', 'ground', 'traffic'].map((className) =>
    add(element, { className, inert: true }),
  );
  state.tower.subscribe((tower) => (element.style.visibility = tower ? 'hidden' : ''));
  new ResizeObserver(() => {
    const { width, height } = root.getBoundingClientRect();
    if (width !== state.view.value.width || height !== state.view.value.height) state.resize(width, height);
  }).observe(root);
  return { element, streets, ground, overlay };
}

/** The user's own, and then the bundled ones. A street map has names of its own. */
function landmarksOf(
  state: Store,
  ownMap: Observable<OwnMapShapes>,
  streets: Observable<boolean>,
  trafficDrawn: Observable<unknown>,
): Observable<Landmark[]> {
  const wanted = combineLatest([state.preferences, streets], ({ places }, shown) => places && !shown).pipe(
    distinctUntilChanged(),
  );
  const bundled = combineLatest([wanted, trafficDrawn]).pipe(
    first(([wants]) => wants),
    switchMap(() => bundledLandmarks),
    startWith([]),
  );
  return combineLatest([ownMap, bundled, wanted], (own, others, wants) => [...own.landmarks, ...(wants ? others : [])]);
}
