import type { Settings, Step } from '@datablock/core';
import type { TracksInView } from '@datablock/session';
import type { TrackDelta } from './track-delta.ts';

/** One step of one planner. The first order that names a planner makes it, and so has settings. */
export interface StepRequest {
  planner: number;
  /** Left out if they have not changed. */
  settings?: Settings;
  settingsCount: number;
  resend: boolean;
  step: Omit<Step, 'selection'>;
  selection: Omit<TracksInView, 'tracks'>;
  parcel: TrackDelta;
}

/** What a planning thread is told. */
export type PlannerRequest = StepRequest | { close: number };

/** What it answers to each step, in order: an encoded ServerMessage and the seconds that it took, or an error. */
export type PlannerResponse = { bytes: Uint8Array; seconds: number } | { error: unknown };
