import { type Point, type View, Viewport } from '@datablock/core';
import { circle, type Paint, PaintLayer, shapeOf } from '@datablock/layers';
import type { WholeTracks } from '@datablock/proto';
import { dataBlockLayer } from '../drawing/data-blocks.ts';
import { STALE_OPACITY, type Surface } from '../drawing/surface.ts';
import { prefersReducedMotion } from '../store/easing.ts';
import type { RenderState } from '../store/types.ts';
import { Captions } from './basemap/captions.ts';
import type { Landmark } from './basemap/landmarks.ts';
import { choosePlaceNames, paintPlaceNames, type PlaceName } from './basemap/place-names.ts';
import { paintRings } from './overlays/range-rings.ts';
import { paintRuler, Ruler } from './overlays/ruler.ts';
import { DrawLists } from './traffic/draw-lists.ts';
import { HistoryDots } from './traffic/history-dots.ts';
import { paintHulls } from './traffic/hulls.ts';
import { mapBlocks, paintPins } from './traffic/labels.ts';
import { targetAt } from './traffic/pick.ts';
import type { MapScene, Painter } from './traffic/scene.ts';
import { paintConflicts, paintHighlighted, paintMapSymbols, paintVectors } from './traffic/symbols.ts';
import { TargetColors } from './traffic/target-colors.ts';
import type { TrailCache } from './traffic/trail-cache.ts';
import { paintTrails } from './traffic/trails.ts';
import { WholeTrackLayer } from './traffic/whole-tracks.ts';
import { VisibleLabels } from './visible-labels.ts';

const TRAFFIC: Painter[] = [
  paintRings,
  paintPlaceNames,
  paintTrails,
  paintHulls,
  paintVectors,
  paintConflicts,
  paintMapSymbols,
];
const MARKS: Painter[] = [paintPins, paintHighlighted, paintRuler];

/** This dot marks the point of a whole track that a click would go to. */
const MOMENT = shapeOf(circle(3.5), 10);

export type MapInputs = Pick<MapScene, 'settings' | 'preferences' | 'theme' | 'onStreetMap' | 'watched'> & {
  mouse: Point | undefined;
  landmarks: Landmark[];
  wholeTracks: WholeTracks | undefined;
};

export type DrawnMap = Pick<MapScene, 'renderState' | 'frame'> & {
  hovering: boolean;
  /** The labels change at this time on the page's clock, in milliseconds, even if nothing else does. */
  redrawAt: number;
  labelCounts: Record<'whole' | 'short' | 'hidden', number>;
};

/** Draws frames of the traffic. It keeps caches between frames, and has no access to the store or the server. */
export class TrafficRenderer {
  readonly ruler = new Ruler();
  readonly wholeTracks = new WholeTrackLayer();
  readonly #labels = new VisibleLabels();
  readonly #lists = new DrawLists();
  readonly #dots = new HistoryDots();
  #targetColors: TargetColors | undefined;
  #named: { view: View; landmarks: Landmark[]; names: PlaceName[] } | undefined;

  draw(surface: Surface, renderState: RenderState, trails: TrailCache, inputs: MapInputs): DrawnMap {
    const { settings, preferences, theme, mouse, landmarks, onStreetMap, watched } = inputs;
    const { view } = renderState.frame;
    const projection = new Viewport(view);
    if (this.#named?.view !== view || this.#named.landmarks !== landmarks)
      this.#named = { view, landmarks, names: choosePlaceNames(landmarks, projection) };
    const text = { renderState, settings, landmarks, placeNames: this.#named.names };
    const { frame, placeNames, isRotating, redrawAt } = this.#labels.update(
      text,
      prefersReducedMotion(),
      performance.now(),
    );
    const hovered = mouse && targetAt(frame, ...mouse);
    if (!this.#targetColors?.isValidFor(renderState, settings, preferences, theme))
      this.#targetColors = new TargetColors(renderState, settings, preferences, theme);
    const [targetColors, lists] = [this.#targetColors, this.#lists];
    lists.sort(frame, targetColors, settings);

    const hasWholeTracks = inputs.wholeTracks?.hasOmitted === false;
    const basis = { renderState, projection, settings, preferences, targetColors, lists, trails, hasWholeTracks };
    const ruler = this.ruler.ends(renderState, frame, mouse);
    const beneath = this.wholeTracks.paintFor(inputs.wholeTracks, { ...basis, theme }, this.#dots.paintFor(basis));
    const moment = mouse && !hovered && !ruler.length ? this.wholeTracks.momentAt(mouse) : undefined;
    const captionsOf = () => new Captions(lists.labeled, settings.covered, isRotating);
    const scene: MapScene = {
      ...basis,
      frame,
      theme,
      hovered,
      watched,
      captions: captionsOf(),
      placeNames,
      onStreetMap,
      ruler,
    };
    // Each layer costs deck.gl a draw, so the marks get one of their own only where a label's backing could hide them.
    const hasBackings = renderState.settings.mode === 'all' || onStreetMap;
    const paintMarks: Paint = (brush) => MARKS.forEach((paint) => paint(brush, scene));
    const paintTraffic: Paint = (brush) => {
      if (moment) brush.shape(MOMENT, ...moment.at, 0, theme.colors.label, 1);
      // Captions take room as they are written, and a frame may be painted more than once.
      scene.captions = captionsOf();
      for (const paint of TRAFFIC) paint(brush, scene);
      if (!hasBackings) paintMarks(brush);
    };
    const opacity = renderState.stale ? STALE_OPACITY : 1;
    surface.draw([
      new PaintLayer({ id: 'traffic', paint: paintTraffic, beneath, opacity }),
      dataBlockLayer(mapBlocks(scene), renderState.settings.style, opacity),
      hasBackings && new PaintLayer({ id: 'marks', paint: paintMarks, opacity }),
    ]);
    this.ruler.showReading(scene);
    const short = lists.labeled.filter((drawn) => drawn.short).length;
    const labelCounts = {
      whole: lists.labeled.length - short,
      short,
      hidden: frame.targets.length - lists.labeled.length,
    };
    return { renderState, frame, hovering: (hovered ?? moment) !== undefined, redrawAt, labelCounts };
  }
}
