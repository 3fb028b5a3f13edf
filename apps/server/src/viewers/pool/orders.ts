import type { Settings, Step } from '@datablock/core';
import type { TracksInView } from '@datablock/session';
import type { Parcel } from './parcel.ts';

/** One step of one planner. The first order that names a planner makes it, and so has settings. */
export interface StepOrder {
  planner: number;
  /** Left out if they have not changed. */
  settings?: Settings;
  settingsCount: number;
  resend: boolean;
  step: Omit<Step, 'selection'>;
  selection: Omit<TracksInView, 'tracks'>;
  parcel: Parcel;
}

/** What a planning thread is told. */
export type Order = StepOrder | { close: number };

/** What it answers to each step, in order: an encoded ServerMessage and the seconds that it took, or an error. */
export type Outcome = { bytes: Uint8Array; seconds: number } | { error: unknown };
