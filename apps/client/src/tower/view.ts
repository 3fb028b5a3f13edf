import { HORIZON_DEGREES, overlap, type Point, publicFrame, screenX, type Sighting, wrap } from '@datablock/core';
import { type Paint, PaintLayer } from '@datablock/layers';
import { distinctUntilChanged, EMPTY, filter, map, merge, switchMap } from 'rxjs';
import { dataBlockLayer } from '../drawing/data-blocks.ts';
import { STALE_OPACITY, Surface } from '../drawing/surface.ts';
import { loadAirports, type MapAirport } from '../map-data/index.ts';
import { GESTURE_PROPS, listenForGestures } from '../map/input/gestures.ts';
import { targetAt } from '../map/traffic/pick.ts';
import { TargetColors } from '../map/traffic/target-colors.ts';
import { pageFrames } from '../store/easing.ts';
import type { Store } from '../store/store.ts';
import { updateTower } from '../store/tower.ts';
import type { RenderState } from '../store/types.ts';
import { STEP_PX, visibleChanges } from '../store/visible-change.ts';
import { paintAirports, paintCompass, paintElevations, paintEmptyNotice } from './backdrop.ts';
import { TowerCamera } from './camera.ts';
import { labelHeight, TowerLabelLayout, type TowerTarget } from './label-layout.ts';
import { paintRunways } from './runways.ts';
import { type Sky, skyOf } from './sky.ts';
import { paintTowerLeaders, paintTowerPlates, paintTowerSymbols, towerBlocks } from './traffic.ts';
import { VisibleTargets } from './visible-targets.ts';
import './view.css';

/** For this long after a selection, its panel may still open over the target and call for a turn. */
const REVEAL_S = 1.5;
/** A target is in plain sight if no panel is within this distance, about half a label, on either side. */
const PLAIN_SIGHT_PX = 40;

type Panorama = RenderState & { frame: { targets: TowerTarget[] }; sky: Sky; inRange: number };

export async function openView(root: HTMLDivElement, store: Store): Promise<void> {
  const view = new TowerView(root, store);
  view.drawOn(
    await Surface.open(view.canvasParent, GESTURE_PROPS, (error) => store.drawingProblem.next(error.message)),
  );
}

class TowerView {
  readonly canvasParent = Object.assign(document.createElement('div'), { className: 'traffic' });
  readonly #element = Object.assign(document.createElement('div'), {
    className: 'map tower',
    role: 'application',
    ariaLabel: 'Tower view. Left and right arrows turn; plus and minus zoom.',
    tabIndex: 0,
  });
  readonly #store: Store;
  readonly #camera: TowerCamera;
  readonly #visibleTargets = new VisibleTargets();
  readonly #labelLayout = new TowerLabelLayout();
  #airports: MapAirport[] = [];
  #drawn: Panorama | undefined;
  #mouse: Point | undefined;
  /** Clearing this forces a redraw, because a frame with a new view object counts as a visible change. */
  #view: RenderState['frame']['view'] | undefined;
  /** This records the latest selection and when it was first seen, so that the view turns to it only once. */
  #revealed: { id: string | undefined; since: number } = { id: undefined, since: 0 };

  constructor(root: HTMLDivElement, store: Store) {
    this.#store = store;
    const element = this.#element;
    this.#camera = new TowerCamera(store, element);
    root.appendChild(element).append(this.canvasParent);
    // If the airports fail to load, the ground is at sea level and the horizon is bare.
    loadAirports().then(
      (airports) => ([this.#airports, this.#view] = [airports, undefined]),
      () => undefined,
    );

    const mapFrame = window.datablock.frame.bind(window.datablock);
    window.datablock.frame = () => {
      if (!store.tower.value || !this.#drawn) return mapFrame();
      const { frame, trafficTime = 0, sky } = this.#drawn;
      const targets = frame.targets.filter(({ x }) => x >= 0 && x < sky.width);
      return publicFrame({ ...frame, targets }, trafficTime, store.settings.value, true);
    };
  }

  drawOn(surface: Surface): void {
    const { tower, settings, preferences, theme } = this.#store;
    listenForGestures(this.#element, surface, this.#camera, {
      hover: (at) => ([this.#mouse, this.#view] = [at, undefined]),
      tap: (at, byTouch) => this.#store.choose({ selected: this.#targetAt(at, byTouch)?.identity.id }),
      doubleTap: () => false,
      grab: () => undefined,
    });
    merge(tower, settings, preferences, theme, this.#store.chart, surface.resized).subscribe(
      () => (this.#view = undefined),
    );
    tower
      .pipe(
        map((observer) => observer !== undefined),
        distinctUntilChanged(),
        switchMap((isShown) => {
          this.#show(isShown);
          return isShown ? pageFrames : EMPTY;
        }),
        map(({ timestamp }) => this.#compose(timestamp / 1000)),
        filter((panorama) => panorama !== undefined),
        visibleChanges(),
      )
      .subscribe((panorama) => this.#draw(surface, panorama as Panorama));
  }

  /** The keyboard focus moves between the map and the tower view, unless the user is in a panel. */
  #show(isShown: boolean): void {
    const hadFocus = document.activeElement === this.#element;
    this.#element.style.visibility = isShown ? '' : 'hidden';
    if (isShown && !document.activeElement?.closest('.panel')) this.#element.focus({ focusVisible: false });
    if (!isShown && hadFocus) this.#element.parentElement?.querySelector<HTMLElement>('.map')?.focus();
  }

  #targetAt(at: Point | undefined, byTouch = false) {
    return at && this.#drawn && targetAt(this.#drawn.frame, ...at, byTouch)?.target;
  }

  #compose(seconds: number): Panorama | undefined {
    const store = this.#store;
    const [renderState, settings, observer] = [store.renderState.value, store.settings.value, store.tower.value];
    const { clientWidth: width, clientHeight: height } = this.#element;
    if (!renderState || !observer || width === 0) return undefined;
    const { time, sightings } = this.#visibleTargets.update(renderState, observer, this.#airports, seconds);
    const sightingOf = (id: string | undefined) => sightings.find(({ target }) => target.identity.id === id);

    const towards = sightingOf(settings.follow)?.azimuth ?? observer.azimuth;
    if ((Math.abs(wrap(towards - observer.azimuth, 360)) * width) / observer.fieldOfView > STEP_PX)
      updateTower(store, { azimuth: towards });
    const { azimuth, fieldOfView } = store.tower.value ?? observer;
    const sky = skyOf({ azimuth, fieldOfView, width }, height, labelHeight(settings.style), settings.covered);
    this.#reveal(sightingOf(settings.selected), sky, seconds);

    const targets = this.#labelLayout.arrange(sightings, sky, settings, seconds);
    this.#view ??= { ...renderState.frame.view, width, height };
    return { ...renderState, frame: { time, view: this.#view, targets }, sky, inRange: sightings.length };
  }

  /** Turns to a newly selected target, unless it and its label are in plain sight. */
  #reveal(selected: Sighting | undefined, sky: Sky, seconds: number): void {
    const { selected: id, covered } = this.#store.settings.value;
    if (id !== this.#revealed.id && (selected || id === undefined))
      // A selection that comes with a link causes no turn, because the link says where to look.
      this.#revealed = { id, since: this.#drawn?.trafficTime === undefined ? -Infinity : seconds };
    if (!selected || seconds > this.#revealed.since + REVEAL_S) return;
    const x = screenX(sky, selected.azimuth);
    const column = { ...sky.band, left: x - PLAIN_SIGHT_PX, w: 2 * PLAIN_SIGHT_PX };
    if (x > 0 && x < sky.width && !covered.some((panel) => overlap(panel, column))) return;
    this.#revealed.since = -Infinity;
    this.#camera.face(selected.azimuth);
  }

  #draw(surface: Surface, panorama: Panorama): void {
    const { settings, preferences, theme, tower, chart } = this.#store;
    const { sky, frame, stale } = panorama;
    this.#drawn = panorama;
    const choices = { settings: settings.value, preferences: preferences.value, theme: theme.value };
    const hovered = this.#targetAt(this.#mouse);
    const colors = new TargetColors(panorama, choices.settings, choices.preferences, choices.theme);
    const scene = { ...choices, targets: frame.targets, hovered, targetColors: colors };
    this.#element.classList.toggle('over-target', hovered !== undefined);
    this.#element.classList.toggle('by-day', scene.theme.scheme === 'light');
    this.#element.style.setProperty('--horizon', `${Math.floor(sky.y(HORIZON_DEGREES))}px`);
    const paint: Paint = (brush) => {
      paintElevations(brush, sky, scene.theme, scene.settings.covered);
      paintCompass(brush, sky, scene.theme);
      if (tower.value) paintRunways(brush, sky, scene.theme, chart.value.runways, [tower.value.lon, tower.value.lat]);
      if (scene.preferences.places) paintAirports(brush, sky, scene.theme, this.#visibleTargets.airports);
      for (const paintPart of [paintTowerLeaders, paintTowerSymbols, paintTowerPlates]) paintPart(brush, scene);
      if (frame.targets.length === 0 && panorama.trafficTime !== undefined)
        paintEmptyNotice(brush, sky, scene.theme, panorama.inRange, scene.preferences);
    };
    const opacity = stale ? STALE_OPACITY : 1;
    surface.draw([
      new PaintLayer({ id: 'traffic', paint, opacity }),
      dataBlockLayer(towerBlocks(scene), scene.settings.style, opacity),
    ]);
  }
}
