import type { Report } from '@datablock/core';
import { type DecodeContext, quote } from '../decoder/format.ts';
import { cellText, type TableCell } from '../values/cells.ts';
import { parseTimestamp } from '../values/time.ts';

export interface TrackPoint {
  lat: number;
  lon: number;
  /** The time is kept unparsed, so that an error message can quote it. */
  time?: TableCell;
  altitude?: number;
  speed?: number;
  course?: number;
  line?: number;
}

interface Shape {
  identity: Partial<Report>;
  points: TrackPoint[];
}

const isTimed = ({ time }: TrackPoint) => cellText(time) !== '';

/**
 * The collector decides which geometries of a GPX, KML or GeoJSON file become targets. Every timed line does. If there
 * is none, it falls back on timed waypoints, then on untimed lines, and then on untimed waypoints.
 */
export class GeometryCollector {
  hasTracks = false;
  /** The document's title names a track that has no name of its own. */
  title?: string;
  readonly #routes: Shape[] = [];
  readonly #waypoints: Shape[] = [];
  readonly #context: DecodeContext;

  constructor(context: DecodeContext) {
    this.#context = context;
  }

  addLine(identity: Partial<Report>, points: TrackPoint[]) {
    if (points.some(isTimed)) this.#emit({ identity, points });
    else if (points.length > 0) this.#routes.push({ identity, points });
  }

  addWaypoint(name: string | undefined, point: TrackPoint) {
    this.#waypoints.push({ identity: { name }, points: [point] });
  }

  end(hasOtherTraffic = false) {
    const [routes, waypoints, context] = [this.#routes, this.#waypoints, this.#context];
    const timed = waypoints.filter(({ points }) => isTimed(points[0]));
    let omitted = routes.length + waypoints.length;
    if (!this.hasTracks && !hasOtherTraffic) {
      const best = [timed, routes, waypoints].find((shapes) => shapes.length > 0) ?? [];
      omitted -= best.length;
      if (best === timed) this.#groupByName(timed).forEach((shape) => this.#emit(shape));
      else best.forEach((shape) => this.#emitUntimed(shape));
    }
    if (omitted > 0) context.notice(`left out what is not a timed track: ${omitted} of its places and lines`);
  }

  /** Waypoints of one name make one target. If all names and all times differ, the waypoints make a single track. */
  #groupByName(waypoints: Shape[]): Shape[] {
    const named = new Map<string | undefined, Shape>();
    for (const { identity, points } of waypoints) {
      const shape = named.get(identity.name) ?? { identity, points: [] };
      named.set(identity.name, shape);
      shape.points.push(points[0]);
    }
    const points = waypoints.map(({ points }) => points[0]);
    const timesDiffer = points.length > 1 && new Set(points.map(({ time }) => time)).size === points.length;
    if (named.size < points.length || !timesDiffer) return [...named.values()];
    this.#context.notice('its timed places are read as one track');
    return [{ identity: { name: this.title }, points }];
  }

  #emitUntimed({ identity, points }: Shape) {
    if (points.length > 1) this.#context.notice('it has no times, so its points are a second apart');
    this.#context.markUndated();
    this.#emit({ identity, points: points.map((point, time) => ({ ...point, time })) });
  }

  #emit({ identity, points }: Shape) {
    const context = this.#context;
    const id = identity.id || context.uniqueId(identity.name);
    this.hasTracks = true;
    for (const { line, ...point } of points) {
      const time = parseTimestamp(point.time, context.options.dateOrder ?? 'dmy');
      if (Number.isNaN(time) && isTimed(point)) context.skip(`${quote(cellText(point.time))} is not a time`, line);
      else context.report({ ...identity, ...point, id, time }, line);
    }
  }
}
