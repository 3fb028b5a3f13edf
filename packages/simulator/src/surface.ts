/** Simulates ferries and road vehicles, which shuttle between the two ends of their routes for ever. */
import { type Identity, KM_PER_HOUR, KNOT } from '@datablock/core';
import { type Random, uniform } from './random.ts';
import { CROSSINGS, ROADS, type SurfaceRoute } from './surface-routes.ts';
import { groundTrack, type ScheduledTarget, speedProfile, speedWithin, type TrajectoryPoint } from './trajectory.ts';

/** A kind of surface target has these figures, in metres and seconds. */
interface SurfacePerformance {
  identity: Omit<Identity, 'id'>;
  speeds: [slowest: number, fastest: number];
  acceleration: number;
  turnRadius: number;
  /** The target waits this long at each end of its route. */
  stop: number;
  /** Derives the fields that only this kind of target reports. */
  extras?: (state: TrajectoryPoint) => Partial<TrajectoryPoint>;
}

const FERRY: SurfacePerformance = {
  identity: { kind: 'vessel', type: 'passenger' },
  speeds: [17 * KNOT, 23 * KNOT],
  acceleration: 0.03,
  turnRadius: 1500,
  stop: 30 * 60,
  extras: ({ speed, course }) => ({ heading: course, status: speed === 0 ? 'moored' : 'under way' }),
};

const ROAD_VEHICLE: SurfacePerformance = {
  identity: { kind: 'vehicle' },
  speeds: [80 * KM_PER_HOUR, 95 * KM_PER_HOUR],
  acceleration: 0.5,
  turnRadius: 3000,
  stop: 10 * 60,
};

/** A leg goes one way along a route, and includes the wait at its end. */
function leg(route: SurfaceRoute, performance: SurfacePerformance, topSpeed: number) {
  const [origin, destination] = route.ends;
  const track = groundTrack(route.waypoints.map((position) => ({ position, radius: performance.turnRadius })));
  const profile = speedProfile(track.length, (distance) =>
    Math.min(speedWithin(Math.min(distance, track.length - distance), performance.acceleration), topSpeed),
  );
  return {
    duration: profile.duration + performance.stop,
    at(elapsed: number) {
      const { distance, speed } = profile.at(elapsed);
      const state = { ...track.at(distance), speed, origin, destination };
      return { ...state, ...performance.extras?.(state) };
    },
  };
}

function shuttle(route: SurfaceRoute, performance: SurfacePerformance, random: Random): ScheduledTarget {
  const topSpeed = uniform(random, ...performance.speeds);
  const out = leg(route, performance, topSpeed);
  const [from, to] = route.ends;
  const back = leg({ ...route, waypoints: route.waypoints.toReversed(), ends: [to, from] }, performance, topSpeed);
  const period = out.duration + back.duration;
  const at = (elapsed: number) => (elapsed < out.duration ? out.at(elapsed) : back.at(elapsed - out.duration));
  const identity = { id: route.name.toLowerCase().replace(' ', '-'), name: route.name, ...performance.identity };
  return { identity, trajectory: { duration: period, at }, start: random() * period, period };
}

export function scheduleSurface(random: Random): ScheduledTarget[] {
  return [
    ...CROSSINGS.map((route) => shuttle(route, FERRY, random)),
    ...ROADS.map((route) => shuttle(route, ROAD_VEHICLE, random)),
  ];
}
