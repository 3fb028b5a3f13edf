import type { WatchMatch } from '@datablock/core';
import type { Playback, ServedProfile } from '@datablock/proto';
import type { BehaviorSubject } from 'rxjs';
import type { AsyncPlanner } from './planner/async-planner.ts';
import type { PlaybackContext } from './playback/player.ts';

/** All sessions of one server share this context. */
export interface SessionContext extends PlaybackContext {
  /** A new viewer starts with this playback, or else with live traffic. */
  initialPlayback?: Playback;
  mapStyle?: string;
  hasTables?: boolean;
  profile?: BehaviorSubject<ServedProfile>;
  /** This and `isStranger` are set for each viewer, by how they have signed in. */
  mayEdit?: boolean;
  /** A stranger's status and profile are redacted. */
  isStranger?: boolean;
  /** Returns the sentences that every viewer should be shown. An error's text may only follow a colon. */
  notices?(): string[];
  /** Returns the live targets that have entered the profile's watch rules: the same array, until that changes. */
  watchMatches?(): WatchMatch[];
  /** Returns the seconds between steps, which an overloaded server lengthens. */
  stepInterval?(): number;
  /** Returns the seconds by which the clock behind `now` has been stepped so far. */
  clockShift?(): number;
  openPlanner(): AsyncPlanner;
}
