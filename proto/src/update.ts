import type { AlertList, Clock, LabelIntervals, Path, Placement, TargetState, Track } from '@datablock/core';

/** The parts of one target that changed; the first mention has identity, state and path. */
export interface TargetUpdate {
  /** The key is a small number that stands for the target's id on the wire. */
  key: number;
  identity?: Track['identity'];
  state?: TargetState;
  /** The target is drawn while its path lasts, which is in world units and viewer time. An empty path is unchanged. */
  path: Path;
  label?: Placement;
  /** A target's weight is 1 until an update gives another. */
  weight?: number;
}

/** The changes that one step makes to a viewer's plan. Times are viewer time. */
export interface Update {
  /** The changes take effect at this time, together with those of any earlier update that is still waiting. */
  commit: number;
  /** The plan is free of overlap until this time, and the picture stops there if no update follows. */
  validUntil: number;
  /** Whether this is a whole snapshot, before which the viewer forgets every target. */
  reset: boolean;
  clock: Clock;
  targets: TargetUpdate[];
  /** The viewer forgets the targets with these keys. */
  gone: number[];
  /** A view that follows a target gets that target's key, and its own bearing as a path whose x is degrees. */
  camera?: { key: number; bearings: Path };
  /** The whole list of alerts is sent whenever any of it changes. */
  alerts?: AlertList;
  outlook?: LabelIntervals;
  /** So many targets in view are left out by the viewer's filter, and so many for being over the limit. */
  filtered: number;
  omitted: number;
  /** Counts the settings that the planner has been given, so that a client can tell which it answers. */
  settingsCount: number;
}
