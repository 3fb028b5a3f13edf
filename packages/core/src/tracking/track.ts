import type { Point } from '../geometry/mercator.ts';
import { endOf, type Path, pointAt } from '../geometry/path.ts';
import type { Identity, Kind, Motion } from './report.ts';

/**
 * What is known of a target. Plain data that is never changed: news makes a new Track, so comparing
 * references tells whether there is any, and a Track can be posted to a worker.
 */
export interface Track {
  readonly identity: Identity & { kind: Kind };
  /** Speed and course are derived where the feed gives none. */
  readonly motion: Motion;
  /** Of the last fix. In a replay that knows its future, a target that is yet to appear has a time ahead of now. */
  readonly time: number;
  /** Filtered position at `time` in world units, and velocity in world units a second. */
  readonly x: number;
  readonly y: number;
  readonly vx: number;
  readonly vy: number;
  /** Degrees a second, to the right. */
  readonly turnRate: number;
  /** Without another fix, when the track starts to coast and when it is dropped. */
  readonly coastsAt: number;
  readonly expiresAt: number;
  /** Where a replay knows it: the way on from this fix, and whether the target vanishes where that ends. */
  readonly future?: { readonly path: Path; readonly ends: boolean };
}

/** Where a target has been, oldest first, in columns of one length. Unknown altitudes and speeds are NaN. */
export interface Trail {
  id: string;
  times: number[];
  lons: number[];
  lats: number[];
  altitudes: number[];
  speeds: number[];
  /** The indices of the points before which the target was not heard for a while. */
  gaps: number[];
}

/** A rectangle about a point, in world units. It may reach across the antimeridian. */
export interface Area {
  x: number;
  y: number;
  halfWidth: number;
  halfHeight: number;
}

/** The targets at one moment, live or replayed. */
export interface Traffic {
  /** Given an area, it may leave out tracks that are elsewhere and in no emergency. */
  tracks(area?: Area): Iterable<Track>;
  track(id: string): Track | undefined;
  trail(id: string, since?: number): Trail | undefined;
}

/** The kind of emergency that a target declares, by squawk or by status. */
export function emergencyOf({ squawk, emergency }: Identity): string | undefined {
  if (squawk === '7500') return 'unlawful';
  if (squawk === '7600') return 'nordo';
  if (squawk === '7700') return 'general';
  // A lifeguard flight asks for priority, and is in no trouble itself.
  return emergency === 'none' || emergency === 'lifeguard' ? undefined : emergency;
}

/** Where a track is at a traffic time, in world units. Only aircraft coast on: other traffic soon turns or stops. */
export function positionAt(track: Track, time: number): Point {
  if (track.future && time <= endOf(track.future.path)) return pointAt(track.future.path, time);
  const elapsed = (track.identity.kind === 'aircraft' ? time : Math.min(time, track.coastsAt)) - track.time;
  return [track.x + track.vx * elapsed, track.y + track.vy * elapsed];
}
