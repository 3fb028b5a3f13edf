import type { Path } from '../geometry/path.ts';
import type { Identity, Kind, Motion } from './report.ts';

/**
 * A track is the tracker's estimate of one target. It is immutable plain data, so it can be posted to a worker, and
 * comparing references tells whether the target has changed.
 */
export interface Track {
  readonly identity: Identity & { kind: Kind };
  /** Speed and course are derived where the feed gives none. */
  readonly motion: Motion;
  /** This is the time of the last fix. In a replay, it lies ahead of now for a target that is yet to appear. */
  readonly time: number;
  /** The Kalman filter's position at `time` is in world units, and the velocity is in world units a second. */
  readonly x: number;
  readonly y: number;
  readonly vx: number;
  readonly vy: number;
  /** Dead reckoning uses this share of the velocity, from 0 to 1, which is low for a target that stops and turns. */
  readonly persistence: number;
  /** The turn rate is in degrees a second, and is positive to the right. */
  readonly turnRate: number;
  /** This is the time of the last fix, or of a later heartbeat. */
  readonly heardAt: number;
  /** Unless more is heard, the track starts coasting, is marked with its age, and is dropped at these times. */
  readonly coastsAt: number;
  readonly oldAt: number;
  readonly expiresAt: number;
  /** The target's earlier tracks from this time on have turned out to be outliers. */
  readonly outliersSince?: number;
  readonly future?: KnownFuture;
}

/** A look-up returns an identity with whatever can be found out about it added. It never replaces a field. */
export type LookUp = (identity: Track['identity']) => Track['identity'];

/** A replay that reads ahead knows a target's path from its last fix on, and whether the target vanishes at the end. */
export type KnownFuture = Readonly<{ path: Path; ends: boolean }>;

/** A trail lists a target's past positions, oldest first. Unknown altitudes and speeds are NaN. */
export interface Trail {
  id: string;
  times: number[];
  lons: number[];
  lats: number[];
  altitudes: number[];
  speeds: number[];
  /** A gap is the index of a point before which the target was lost for a while. */
  gaps: number[];
}

/** A live source last reported a target at this time. */
export interface HeardSource {
  name: string;
  time: number;
}

/** An area is a rectangle around a point, in world units. It may reach across the antimeridian. */
export interface Area {
  x: number;
  y: number;
  halfWidth: number;
  halfHeight: number;
}

/** These are some of the tracks with an emergency, and the number of them all. */
export interface Emergencies {
  tracks: Track[];
  count: number;
}

/** Traffic is the set of all targets at one moment, live or replayed. */
export interface Traffic {
  /** With an area, the result may omit tracks that lie outside it. */
  tracks(area?: Area): Iterable<Track>;
  track(id: string): Track | undefined;
  /** Traffic that omits tracks outside an area finds emergencies anywhere by this. The oldest come first. */
  emergencies?(limit: number): Emergencies;
  /**
   * Traffic that makes its tracks on demand gives one at a time: at least those of an area, or those with any of these
   * texts as id, name or registration. The traffic may change while they are read.
   */
  scan?(wanted: Area | ReadonlySet<string>): Iterable<Track>;
}

/** The thread that tracks the traffic also knows where each target has been. */
export interface TrackedTraffic extends Traffic {
  trail(id: string, since?: number): Trail | undefined;
  /** Only live traffic knows which sources a target is heard from. */
  sourcesOf?(id: string): HeardSource[];
}

/** These are the seconds in the units of an age, the largest first. */
export const AGE_UNITS = [
  { symbol: 'd', seconds: 86_400 },
  { symbol: 'h', seconds: 3600 },
  { symbol: 'min', seconds: 60 },
];

/** Returns the age with which an old track is marked. It is rounded down, so that it seldom changes. */
export function ageAt({ heardAt, oldAt }: Track, time: number): number | undefined {
  if (time <= oldAt) return undefined;
  const unit = AGE_UNITS.find(({ seconds }) => time - heardAt >= seconds);
  return unit && Math.floor((time - heardAt) / unit.seconds) * unit.seconds;
}

/** Returns the kind of emergency that a target declares, by its squawk or by its emergency status. */
export function emergencyOf({ squawk, emergency }: Omit<Identity, 'own'>): string | undefined {
  if (squawk === '7500') return 'unlawful';
  if (squawk === '7600') return 'nordo';
  if (squawk === '7700') return 'general';
  // A lifeguard flight asks for priority, and is in no trouble itself.
  return emergency === 'none' || emergency === 'lifeguard' ? undefined : emergency;
}
