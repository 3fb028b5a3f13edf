/** Ferries and road vehicles, which go to and fro for ever. */
import { type Identity, KM_PER_HOUR, KNOT } from '@datablock/core';
import { between, type Random } from './chance.ts';
import { type Journey, progressAlong, type Service, speedWithin, type State } from './journey.ts';
import { lineThrough } from './line.ts';
import { CROSSINGS, ROADS, type SurfaceRoute } from './surface-routes.ts';

/** In metres and seconds. */
interface Handling {
  identity: Omit<Identity, 'id'>;
  speeds: [slowest: number, fastest: number];
  acceleration: number;
  turnRadius: number;
  /** How long it waits at each end. */
  stop: number;
  /** Whatever else it reports. */
  extras?: (state: State) => Partial<State>;
}

const FERRY: Handling = {
  identity: { kind: 'vessel', type: 'passenger' },
  speeds: [17 * KNOT, 23 * KNOT],
  acceleration: 0.03,
  turnRadius: 1500,
  stop: 30 * 60,
  extras: ({ speed, course }) => ({ heading: course, status: speed === 0 ? 'moored' : 'under way' }),
};

const ROAD_VEHICLE: Handling = {
  identity: { kind: 'vehicle' },
  speeds: [80 * KM_PER_HOUR, 95 * KM_PER_HOUR],
  acceleration: 0.5,
  turnRadius: 3000,
  stop: 10 * 60,
};

/** One way along a route, and the wait at its end. */
function leg({ way, ends: [origin, destination] }: SurfaceRoute, handling: Handling, topSpeed: number): Journey {
  const line = lineThrough(way.map((position) => ({ position, radius: handling.turnRadius })));
  const progress = progressAlong(line.length, (distance) =>
    Math.min(speedWithin(Math.min(distance, line.length - distance), handling.acceleration), topSpeed),
  );
  return {
    duration: progress.duration + handling.stop,
    at(elapsed) {
      const { distance, speed } = progress.at(elapsed);
      const state = { ...line.at(distance), speed, origin, destination };
      return { ...state, ...handling.extras?.(state) };
    },
  };
}

function shuttle(route: SurfaceRoute, handling: Handling, random: Random): Service {
  const topSpeed = between(random, ...handling.speeds);
  const out = leg(route, handling, topSpeed);
  const back = leg({ ...route, way: route.way.toReversed(), ends: [route.ends[1], route.ends[0]] }, handling, topSpeed);
  const period = out.duration + back.duration;
  const at = (elapsed: number) => (elapsed < out.duration ? out.at(elapsed) : back.at(elapsed - out.duration));
  const identity = { id: route.name.toLowerCase().replace(' ', '-'), name: route.name, ...handling.identity };
  return { identity, journey: { duration: period, at }, start: random() * period, period };
}

export function scheduleSurface(random: Random): Service[] {
  return [
    ...CROSSINGS.map((route) => shuttle(route, FERRY, random)),
    ...ROADS.map((route) => shuttle(route, ROAD_VEHICLE, random)),
  ];
}
