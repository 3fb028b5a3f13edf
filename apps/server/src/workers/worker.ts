/** A planning thread. It is an entry of the server's bundle. */
import { encodeServerMessage } from '@datablock/proto';
import { Planner } from '@datablock/session';
import { parentPort } from 'node:worker_threads';
import type { PlannerRequest, PlannerResponse, StepRequest } from './messages.ts';
import { TrackDeltaDecoder } from './track-delta.ts';

const planners = new Map<number, Planner>();
const unpacker = new TrackDeltaDecoder();

function plan({ planner: id, settings, settingsCount, resend, step, selection, parcel }: StepRequest): Uint8Array {
  const tracks = unpacker.unpack(parcel);
  const planner = planners.get(id) ?? new Planner();
  planners.set(id, planner);
  if (settings) planner.configure(settings);
  if (resend) planner.resend();
  const update = planner.step({ ...step, selection: { ...selection, tracks } });
  // The socket's count, since this planner sees only the latest settings, and may have replaced another.
  const bytes = encodeServerMessage({ update: { ...update, settingsCount } });
  // The encoder's bytes may lie in a larger buffer, all of which would be posted.
  return new Uint8Array(bytes);
}

function outcomeOf(order: StepRequest): PlannerResponse {
  const start = performance.now();
  try {
    return { bytes: plan(order), seconds: (performance.now() - start) / 1000 };
  } catch (error) {
    return { error };
  }
}

parentPort?.on('message', (order: PlannerRequest) => {
  if ('close' in order) planners.delete(order.close);
  else parentPort?.postMessage(outcomeOf(order));
});
