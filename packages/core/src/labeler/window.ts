import type { Box } from '../geometry/box.ts';

/** The screen, and the viewer's rules for labels on it. Lengths are pixels. */
export interface Layout {
  width: number;
  height: number;
  mode: 'declutter' | 'all';
  maxLabels?: number;
  symbols: 'avoid' | 'cover';
  /** The longest gap between a target and its label. */
  leader: number;
  /** The parts of the screen that panels cover. */
  covered: Box[];
}

/** The stretch of time that one step plans, in seconds of watching. */
export interface StepWindow {
  /** The step's changes take effect at `commit`, and those of the next step at `nextCommit`. */
  commit: number;
  nextCommit: number;
  /** The plan must be free of overlap until this time, even if no other step follows. */
  validUntil: number;
  /** Label time is discounted by this time constant, which shortens as traffic crosses the screen faster. */
  timescale: number;
  /** Conflicts are found up to this time, the end of the horizon. */
  end: number;
  /** Whether the step answers something that the viewer did. */
  userTriggered: boolean;
  /** Whether the viewer did more than pan or select, so that labels now stand differently to one another. */
  layoutInvalidated: boolean;
  /** While a pan is moving, the panels and the screen's edge will soon be elsewhere. One step follows its end. */
  pan?: 'moving' | 'ended';
}
