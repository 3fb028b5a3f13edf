import type { Identity } from '@datablock/core';
import { quote, type Context } from '../format.ts';
import { textOf, type Cell } from '../table/cells.ts';
import { parseTime } from '../table/time.ts';

export interface Point {
  lat: number;
  lon: number;
  /** The time is kept unparsed, so that an error message can quote it. */
  time?: Cell;
  altitude?: number;
  speed?: number;
  course?: number;
  line?: number;
}

interface Shape {
  identity: Partial<Identity>;
  points: Point[];
}

const isTimed = ({ time }: Point) => textOf(time) !== '';

/**
 * The collector decides which geometries of a GPX, KML or GeoJSON file become targets. Every timed line does. If there
 * is none, it falls back on timed waypoints, then on untimed lines, and then on untimed waypoints.
 */
export class Drawing {
  hasTracks = false;
  private readonly routes: Shape[] = [];
  private readonly places: Shape[] = [];

  constructor(private readonly context: Context) {}

  addLine(identity: Partial<Identity>, points: Point[]) {
    if (points.some(isTimed)) this.play({ identity, points });
    else if (points.length > 0) this.routes.push({ identity, points });
  }

  addPlace(name: string | undefined, point: Point) {
    this.places.push({ identity: { name }, points: [point] });
  }

  end(overshadowed = false) {
    const { routes, places, context } = this;
    const timed = places.filter(({ points }) => isTimed(points[0]));
    let left = routes.length + places.length;
    if (!this.hasTracks && !overshadowed) {
      const best = [timed, routes, places].find((shapes) => shapes.length > 0) ?? [];
      left -= best.length;
      if (best === timed) this.gather(timed).forEach((shape) => this.play(shape));
      else best.forEach((shape) => this.playUntimed(shape));
    }
    if (left > 0) context.notice(`left out what is not a timed track: ${left} of its places and lines`);
  }

  /** Waypoints of one name make one target. If all names and all times differ, the waypoints make a single track. */
  private gather(places: Shape[]): Shape[] {
    const named = new Map<string | undefined, Shape>();
    for (const { identity, points } of places) {
      const shape = named.get(identity.name) ?? { identity, points: [] };
      named.set(identity.name, shape);
      shape.points.push(points[0]);
    }
    const points = places.map(({ points }) => points[0]);
    const inTurn = points.length > 1 && new Set(points.map(({ time }) => time)).size === points.length;
    if (named.size < points.length || !inTurn) return [...named.values()];
    this.context.notice('its timed places are read as one track');
    return [{ identity: {}, points }];
  }

  private playUntimed({ identity, points }: Shape) {
    if (points.length > 1) this.context.notice('it has no times, so its points are a second apart');
    this.context.undated();
    this.play({ identity, points: points.map((point, time) => ({ ...point, time })) });
  }

  private play({ identity, points }: Shape) {
    const { context } = this;
    const id = identity.id || context.freshId(identity.name);
    this.hasTracks = true;
    for (const { line, ...point } of points) {
      const time = parseTime(point.time, context.options.dateOrder ?? 'dmy');
      if (Number.isNaN(time) && isTimed(point)) context.skip(`${quote(textOf(point.time))} is not a time`, line);
      else context.report({ ...identity, ...point, id, time }, line);
    }
  }
}
