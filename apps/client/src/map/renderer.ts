import { type Frame, type Point, type View, Viewport } from '@datablock/core';
import { STALE_OPACITY, type Surface } from '../drawing/surface.ts';
import type { Store } from '../store/store.ts';
import type { RenderState } from '../store/types.ts';
import { Captions } from './basemap/captions.ts';
import type { Landmark } from './basemap/landmarks.ts';
import { choosePlaceNames, paintPlaceNames, type PlaceName } from './basemap/place-names.ts';
import { reducedMotion } from './input/camera.ts';
import { paintRings } from './overlays/range-rings.ts';
import { paintRuler, Ruler } from './overlays/ruler.ts';
import { Turning } from './rotation/detector.ts';
import { DrawLists } from './traffic/draw-lists.ts';
import { Dots } from './traffic/history-dots.ts';
import { paintHovered, paintMapLabels, paintMapLeaders } from './traffic/labels.ts';
import { targetAt } from './traffic/pick.ts';
import type { MapScene, Painter } from './traffic/scene.ts';
import { paintConflicts, paintMapSymbols, paintMarkedSymbols, paintVectors } from './traffic/symbols.ts';
import { Look } from './traffic/target-colors.ts';
import { TrailCache } from './traffic/trail-cache.ts';
import { paintTrails } from './traffic/trails.ts';
import { arrange } from './visible-labels.ts';

/** From the bottom up, over the dots. */
const PAINTERS: Painter[] = [
  paintRings,
  paintPlaceNames,
  paintTrails,
  paintVectors,
  paintConflicts,
  paintMapLeaders,
  paintMapSymbols,
  paintMapLabels,
  paintMarkedSymbols,
  paintRuler,
  paintHovered,
];

/** What is drawn besides the state. */
export interface Surroundings {
  mouse: Point | undefined;
  landmarks: Landmark[];
  onStreetMap: boolean;
}

/** Draws pictures of the traffic, and keeps what lasts from one to the next. */
export class TrafficPainter {
  readonly ruler = new Ruler();
  readonly trails: TrailCache;
  /** What is on the screen. */
  drawn: { picture: RenderState; frame: Frame; hovering: boolean } | undefined;
  readonly #state: Store;
  readonly #turning = new Turning();
  readonly #roster = new DrawLists();
  readonly #dots = new Dots();
  #look: Look | undefined;
  #named: { view: View; landmarks: Landmark[]; names: PlaceName[] } | undefined;

  constructor(state: Store) {
    this.#state = state;
    this.trails = new TrailCache((ids, since) => state.requests.next({ trails: { ids, since } }));
  }

  draw(surface: Surface, picture: RenderState, { mouse, landmarks, onStreetMap }: Surroundings): void {
    const { trails, ruler } = this;
    const settings = this.#state.settings.value;
    const preferences = this.#state.preferences.value;
    const theme = this.#state.theme.value;
    const { view } = picture.frame;
    const projection = new Viewport(view);
    if (this.#named?.view !== view || this.#named.landmarks !== landmarks)
      this.#named = { view, landmarks, names: choosePlaceNames(landmarks, projection) };
    const planned = { frame: arrange(picture, settings, reducedMotion.matches), placeNames: this.#named.names };
    const { frame, placeNames } = this.#turning.letter({ ...planned, picture, settings, landmarks }, performance.now());
    const hovered = mouse && targetAt(frame, ...mouse);
    if (!this.#look?.suits(picture, settings, preferences, theme))
      this.#look = new Look(picture, settings, preferences, theme);
    const [look, roster] = [this.#look, this.#roster];
    roster.sort(frame, look, settings);
    trails.advance(picture.plan, frame.time);

    const ends = ruler.ends(picture, frame, mouse);
    surface.draw(
      (brush) => {
        const captions = new Captions(roster.labeled, settings.covered, this.#turning.underWay);
        const scene: MapScene = {
          picture,
          frame,
          projection,
          settings,
          preferences,
          theme,
          look,
          roster,
          hovered,
          trails,
          captions,
          placeNames,
          onStreetMap,
          ruler: ends,
        };
        for (const paint of PAINTERS) paint(brush, scene);
        ruler.showReading(scene);
      },
      picture.stale ? STALE_OPACITY : 1,
      this.#dots.paintFor({ picture, projection, settings, preferences, look, roster, trails }),
    );
    trails.askForMissing(settings.selected);
    this.#state.hiddenLabels = frame.targets.length - roster.labeled.length;
    this.drawn = { picture, frame, hovering: hovered !== undefined };
  }
}
