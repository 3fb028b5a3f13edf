/** A file's tracks are drawn from their first fix to their last, beneath the traffic. A click on one goes to that time. */
import { clamp, type Filter, type Kind, type Point, toWorld, type Trail, type Viewport } from '@datablock/core';
import type { Brush, Paint } from '@datablock/layers';
import type { WholeTracks } from '@datablock/proto';
import { crossesWorldEdge, paintDashes, paintLine } from '../../drawing/strokes.ts';
import { type Color, mixColors } from '../../store/theme.ts';
import type { MapScene } from './scene.ts';

/**
 * The way still to go is fainter than the way gone. A few tracks are opaque, so that those on one road do not add up
 * and hide their targets. Many are translucent, which shows where traffic is dense.
 */
const STYLES = {
  single: { width: 2, past: 0.9, future: 0.6, isOpaque: true },
  few: { width: 1.5, past: 0.62, future: 0.45, isOpaque: true },
  many: { width: 1, past: 0.35, future: 0.2, isOpaque: false },
};
type TrackStyle = typeof STYLES.few;
const TENSES = ['future', 'past'] as const;
const FEW_TRACKS = 12;
const MIN_SEGMENT_PX = 2;
/** A dashed segment that is longer than this is drawn as a faint line among many tracks, as each dash costs a quad. */
const MAX_DASHED_PX = 100;
const REACH_PX = { mouse: 6, touch: 14 };

/** A segment's ends are on the screen, and `from` and `to` are their indices in the trail. */
interface Segment {
  a: Point;
  b: Point;
  from: number;
  to: number;
  isGap: boolean;
}

interface ScreenTrack {
  kind: Kind;
  trail: Trail;
  segments: Segment[];
}

/** A moment is a point of a track on the screen, and the time at which its target was there. */
interface TrackMoment {
  id: string;
  time: number;
  at: Point;
}

type TrackScene = Pick<MapScene, 'renderState' | 'projection' | 'settings' | 'targetColors' | 'trails' | 'theme'>;

const worldPoints = new WeakMap<Trail, Point[]>();

/** The layer keeps the tracks' segments for as long as the view stands still. */
export class WholeTrackLayer {
  #tracks: ScreenTrack[] = [];
  #projected: unknown[] = [];
  #painted: unknown[] = [];
  #paint: Paint | undefined;

  /** Returns a function that paints the tracks and then `above`. It stays the same while they do, so it can be cached. */
  paintFor(tracks: WholeTracks | undefined, scene: TrackScene, above: Paint | undefined): Paint | undefined {
    const { renderState, projection, settings, targetColors } = scene;
    const projected = [tracks, projection.view, settings.filter];
    if (projected.some((input, i) => input !== this.#projected[i]))
      this.#tracks = (tracks?.list ?? [])
        .filter(({ kind }) => !settings.filter.hiddenKinds.includes(kind))
        .map(({ kind, trail }) => ({ kind, trail, segments: segmentsOf(kind, trail, projection, settings.filter) }));
    this.#projected = projected;
    if (!tracks) return above;

    const painted = [this.#tracks, renderState.plan.current, settings.selected, targetColors, above];
    if (painted.some((input, i) => input !== this.#painted[i]))
      this.#paint = (brush) => {
        const style = tracks.list.length <= FEW_TRACKS ? STYLES.few : STYLES.many;
        const single = this.#tracks.find(({ trail }) => tracks.list.length === 1 || trail.id === settings.selected);
        for (const tense of TENSES)
          for (const track of this.#tracks) if (track !== single) paintTrack(brush, scene, track, style, tense);
        if (single) for (const tense of TENSES) paintTrack(brush, scene, single, STYLES.single, tense);
        above?.(brush);
      };
    this.#painted = painted;
    return this.#paint;
  }

  /** Finds the nearest point of a track within reach of a pixel. In a gap, the time is that of the nearer end. */
  momentAt([x, y]: Point, byTouch = false): TrackMoment | undefined {
    let least = REACH_PX[byTouch ? 'touch' : 'mouse'] ** 2;
    let moment: TrackMoment | undefined;
    for (const { trail, segments } of this.#tracks)
      for (const { a, b, from, to, isGap } of segments) {
        const dx = b[0] - a[0];
        const dy = b[1] - a[1];
        const along = clamp(((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy || 1), 0, 1);
        const squared = (a[0] + dx * along - x) ** 2 + (a[1] + dy * along - y) ** 2;
        if (squared >= least) continue;
        least = squared;
        const share = isGap ? Math.round(along) : along;
        // A segment may begin with a long stop, so the target is taken to cross it between its last two points.
        const start = trail.times[share === 0 ? from : to - 1];
        const time = start + (trail.times[to] - start) * share;
        moment = { id: trail.id, time, at: [a[0] + dx * share, a[1] + dy * share] };
      }
    return moment;
  }
}

/** Returns the segments that pass the altitude filter, with those that are too short to see joined. */
function segmentsOf(kind: Kind, trail: Trail, projection: Viewport, filter: Filter): Segment[] {
  const points = worldPoints.get(trail) ?? trail.lons.map((lon, i) => toWorld(lon, trail.lats[i]));
  worldPoints.set(trail, points);
  const { minAltitude = -Infinity, maxAltitude = Infinity } = kind === 'aircraft' ? filter : {};
  const gaps = new Set(trail.gaps);
  const segments: Segment[] = [];
  let [a, from] = [projection.toScreen(...points[0]), 0];
  for (let to = 1; to < points.length; to++) {
    const b = projection.toScreen(points[to][0], points[to][1]);
    const isShort = Math.abs(b[0] - a[0]) + Math.abs(b[1] - a[1]) < MIN_SEGMENT_PX;
    if (isShort && to + 1 < points.length) continue;
    const altitude = trail.altitudes[to] || 0;
    if (altitude >= minAltitude && altitude <= maxAltitude && !crossesWorldEdge(a, b, projection))
      segments.push({ a, b, from, to, isGap: gaps.has(to) });
    a = b;
    from = to;
  }
  return segments;
}

function paintTrack(brush: Brush, scene: TrackScene, track: ScreenTrack, style: TrackStyle, tense: 'past' | 'future') {
  const { projection, targetColors, trails, theme } = scene;
  const { kind, trail, segments } = track;
  const target = { identity: { id: trail.id, kind } };
  const opacity = style.isOpaque ? 1 : style[tense];
  const shades = new Map<Color, Color>();
  for (const { a, b, to, isGap } of segments) {
    if (trail.times[to] <= trails.now !== (tense === 'past')) continue;
    const full = targetColors.colorAt(target, trail.altitudes[to]);
    const color = shades.get(full) ?? (style.isOpaque ? mixColors(theme.colors.land, full, style[tense]) : full);
    shades.set(full, color);
    if (!isGap) paintLine(brush, projection.view, a, b, style.width, color, opacity);
    else if (!style.isOpaque && Math.hypot(b[0] - a[0], b[1] - a[1]) > MAX_DASHED_PX)
      paintLine(brush, projection.view, a, b, 1, color, opacity / 3);
    else paintDashes(brush, projection.view, a, b, color, opacity * 0.7);
  }
}
