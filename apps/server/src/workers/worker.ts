/** Each worker thread runs this file, which is an entry point of the server's bundle. Import only types from it. */
import type { Settings, Step } from '@datablock/core';
import { encodeServerMessage } from '@datablock/proto';
import { Planner } from '@datablock/session';
import { parentPort } from 'node:worker_threads';
import { type TrackDelta, TrackDeltaDecoder } from './track-delta.ts';

/** A request runs one step of one planner. The first request for a planner creates it, and so must have settings. */
interface StepRequest {
  plannerId: number;
  /** Settings are left out if they have not changed. */
  settings?: Settings;
  settingsCount: number;
  resend: boolean;
  step: Omit<Step, 'selection'>;
  selection: Omit<Step['selection'], 'tracks' | 'surrounding'>;
  /** The delta lists this many tracks to plan, and then the surrounding ones. */
  planned: number;
  delta: TrackDelta;
}

export type PlannerRequest = StepRequest | { close: number };

/** A worker answers each step in order, with an encoded ServerMessage and the time that it took, or with an error. */
export type PlannerResponse = { bytes: Uint8Array; seconds: number } | { error: unknown };

const planners = new Map<number, Planner>();
const decoder = new TrackDeltaDecoder();

function plan({
  plannerId: id,
  settings,
  settingsCount,
  resend,
  step,
  selection,
  planned,
  delta,
}: StepRequest): Uint8Array {
  const tracks = decoder.decode(delta);
  const surrounding = tracks.splice(planned);
  const planner = planners.get(id) ?? new Planner();
  planners.set(id, planner);
  if (settings) planner.configure(settings);
  if (resend) planner.resend();
  const update = planner.step({ ...step, selection: { ...selection, tracks, surrounding } });
  // The update carries the socket's count of settings, since this planner may have skipped some or been recreated.
  const bytes = encodeServerMessage({ update: { ...update, settingsCount } });
  // The encoder's bytes may lie in a larger buffer, all of which would be posted.
  return new Uint8Array(bytes);
}

function respondTo(request: StepRequest): PlannerResponse {
  const start = performance.now();
  try {
    return { bytes: plan(request), seconds: (performance.now() - start) / 1000 };
  } catch (error) {
    return { error };
  }
}

parentPort?.on('message', (request: PlannerRequest) => {
  if ('close' in request) planners.delete(request.close);
  else parentPort?.postMessage(respondTo(request));
});
