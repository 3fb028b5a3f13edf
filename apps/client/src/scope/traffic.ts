import { type Frame, type Point, type View, Viewport } from '@datablock/core';
import { STALE_OPACITY, type Surface } from '../drawing/surface.ts';
import type { Picture, State } from '../state/state.ts';
import { Turning } from '../turning/turning.ts';
import { arrange } from './arrange.ts';
import { reducedMotion } from './camera.ts';
import { Captions } from './captions.ts';
import { Dots } from './dots.ts';
import { paintHovered, paintLabels, paintLeaders } from './labels.ts';
import { type Landmark, paintLandmarks } from './landmarks.ts';
import { Look } from './look.ts';
import type { Painter, Scene } from './painter.ts';
import { targetAt } from './pick.ts';
import { choosePlaceNames, type PlaceName } from './place-names.ts';
import { paintRings } from './rings.ts';
import { Roster } from './roster.ts';
import { paintRuler, Ruler } from './ruler.ts';
import { paintConflicts, paintMarkedSymbols, paintSymbols } from './symbols.ts';
import { paintTrails } from './trail-lines.ts';
import { Trails } from './trails.ts';
import { paintVectors } from './vectors.ts';

/** From the bottom up, over the dots. */
const PAINTERS: Painter[] = [
  paintRings,
  paintLandmarks,
  paintTrails,
  paintVectors,
  paintConflicts,
  paintLeaders,
  paintSymbols,
  paintLabels,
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
  readonly trails: Trails;
  /** What is on the screen. */
  drawn: { picture: Picture; frame: Frame; hovering: boolean } | undefined;
  readonly #state: State;
  readonly #turning = new Turning();
  readonly #roster = new Roster();
  readonly #dots = new Dots();
  #look: Look | undefined;
  #named: { view: View; landmarks: Landmark[]; names: PlaceName[] } | undefined;

  constructor(state: State) {
    this.#state = state;
    this.trails = new Trails((ids, since) => state.requests.next({ trails: { ids, since } }));
  }

  draw(surface: Surface, picture: Picture, { mouse, landmarks, onStreetMap }: Surroundings): void {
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
        const scene: Scene = {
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
