import type { Box } from '../geometry/box.ts';
import type { Path } from '../geometry/path.ts';
import type { Motion } from '../tracks/report.ts';
import type { Track } from '../tracks/track.ts';
import type { Clock } from './clock.ts';

/** How long a label takes to fade and to glide, in seconds. The planner keeps its way clear for as long. */
export const FADE_S = 0.3;
export const GLIDE_S = 0.6;
/** The side of the square around a target that labels keep off, in pixels. */
export const SYMBOL_PX = 8;

export interface TargetState extends Motion {
  coasting?: boolean;
}

/** What a label does from the commit time on. Boxes are relative to the target. */
export interface Placement {
  /** Where it is. Left out, the label is hidden. */
  box?: Box;
  /** Where it was: it glides from there to `box`, or fades out there if there is none. */
  from?: Box;
  fadeIn?: boolean;
}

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

export interface Alert {
  type: 'emergency' | 'separation' | 'approach';
  /** One target in an emergency, otherwise two. */
  ids: string[];
  /** For an emergency: its kind. A new kind is a new alert. */
  emergency?: string;
  /** For a pair: the traffic time at which the limits are first broken, and the least range in metres. */
  time?: number;
  range?: number;
}

export interface Span {
  from: number;
  to: number;
}

/** Why the selected label is shown or hidden, in viewer time, over the horizon. */
export interface Outlook {
  id: string;
  horizon: Span;
  presence: Span[];
  /** In the slot that it holds, or else in the one that is free soonest. `id` is the other target's; empty for a panel. */
  conflicts: (Span & { id: string })[];
  activity: Span[];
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
  outlook?: Outlook;
  /** Targets in view that are left out: by the viewer's filter, and for being too many. */
  filtered: number;
  omitted: number;
  /** Counts the settings that the planner has been given, so that a client can tell which it answers. */
  settingsCount: number;
}
