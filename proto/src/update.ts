import type { Alert, Clock, LabelIntervals, Path, Placement, TargetState, Track } from '@datablock/core';

/** The parts of one target that changed; the first mention has identity, state and path. */
export interface TargetUpdate {
  /** Stands for the id on the wire. */
  key: number;
  identity?: Track['identity'];
  state?: TargetState;
  /** In world units and viewer time. The target is drawn while the path lasts. Empty if unchanged. */
  path: Path;
  label?: Placement;
  /** Left out, it stays as it was: at first, 1. */
  weight?: number;
}

/** The changes that one step makes to a viewer's plan. Times are viewer time. */
export interface Update {
  /** When the changes take effect. Applying an update applies all before it. */
  commit: number;
  /** Until when the plan is known to be free of overlap. The picture stops there. */
  validUntil: number;
  /** Forget every target first. */
  reset: boolean;
  clock: Clock;
  targets: TargetUpdate[];
  /** Keys of targets to forget. */
  gone: number[];
  /** While following: the followed target's key, and the view's bearing as a path whose x is degrees. */
  camera?: { key: number; bearings: Path };
  /** The whole list, sent when it changes. */
  alerts?: { list: Alert[] };
  outlook?: LabelIntervals;
  /** Targets in view that are left out: by the viewer's filter, and for being too many. */
  filtered: number;
  omitted: number;
  /** Counts the settings that the planner has been given, so that a client can tell which it answers. */
  settingsCount: number;
}
