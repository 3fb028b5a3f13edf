import type { WatchMatch } from '@datablock/core';
import type { Playback, ServedProfile } from '@datablock/proto';
import type { BehaviorSubject } from 'rxjs';
import type { SharedPlans } from './planner/shared-plan.ts';
import type { PlaybackContext } from './playback/player.ts';

/** A step took `seconds`, and its update was ready `latency` seconds after it was due or asked for. */
export interface StepTiming {
  seconds: number;
  latency: number;
  isRegular: boolean;
}

/** All sessions of one thread share this context, but for `mayEdit`, `isStranger` and `takeTurn`. */
export interface SessionContext extends PlaybackContext {
  /** A new viewer starts with this playback, or else with live traffic. */
  initialPlayback?: Playback;
  mapStyle?: string;
  hasTables?: boolean;
  profile?: BehaviorSubject<ServedProfile | undefined>;
  /** Without this, each viewer has a plan of their own. */
  sharedPlans?: SharedPlans;
  mayEdit?: boolean;
  /** A stranger's status and profile are redacted. */
  isStranger?: boolean;
  onStep?(timing: StepTiming): void;
  /** Returns the sentences that every viewer should be shown. An error's text may only follow a colon. */
  notices?(): string[];
  /** Returns the live targets that have entered the profile's watch rules: the same array, until that changes. */
  watchMatches?(): WatchMatch[];
  /** Returns the seconds between steps, which an overloaded server lengthens. */
  stepInterval?(): number;
  /** Returns the seconds by which the clock behind `now` has been stepped so far. */
  clockShift?(): number;
}
