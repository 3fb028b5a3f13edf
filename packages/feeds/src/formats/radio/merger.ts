import { type Identity, IDENTITY_FIELDS, type Report } from '@datablock/core';
import type { DecodeContext } from '../../decoder/format.ts';
import { decoderCache } from './cache.ts';

/** A velocity or an altitude is carried over to an aircraft's later fixes for this long. */
const MOTION_TTL_S = 10;
/** An aircraft that has been silent for this long may be on another flight, so its identity is forgotten. */
const IDENTITY_TTL_S = 600;
const IDENTITY = new Set<string>(IDENTITY_FIELDS);
const MOTION_FIELDS = ['altitude', 'verticalRate', 'selectedAltitude', 'speed', 'course', 'heading'] as const;

interface TargetState {
  time: number;
  identity: Identity;
  /** The values and their times are in the order of MOTION_FIELDS. */
  values: number[];
  times: number[];
}

/**
 * A radio message seldom holds a name, a velocity and a position together. The merger completes each fix with what is
 * known of its target, and emits a report without a position only when the identity changes.
 */
export class MessageMerger {
  readonly #targets = decoderCache<string, TargetState>();
  readonly #context: DecodeContext;

  constructor(context: DecodeContext) {
    this.#context = context;
  }

  /** The message is completed in place. Its unknown values must be undefined, not NaN. */
  add(message: Report, line?: number): void {
    const { id, time, kind } = message;
    let target = this.#targets.get(id);
    if (!target || (kind === 'aircraft' && Math.abs(time - target.time) > IDENTITY_TTL_S)) {
      target = { time, identity: { id, kind }, values: [], times: MOTION_FIELDS.map(() => NaN) };
      this.#targets.set(id, target);
    }
    target.time = time;

    const { identity, values, times } = target;
    let changed = false;
    // The loop visits only the fields that the message has, because looking up absent ones by name is slow.
    for (const key in message) {
      const field = key as (typeof IDENTITY_FIELDS)[number];
      if (!IDENTITY.has(field) || message[field] === undefined || message[field] === identity[field]) continue;
      Object.assign(identity, { [field]: message[field] });
      changed = true;
    }
    const emits = changed || message.lat !== undefined;
    // A vessel sends all of its motion with each fix, so only aircraft need values carried over.
    const carries = emits && kind === 'aircraft';
    for (let i = 0; i < MOTION_FIELDS.length; i++) {
      const field = MOTION_FIELDS[i];
      const value = message[field];
      if (value !== undefined) [values[i], times[i]] = [value, time];
      else if (message.onGround && (field === 'altitude' || field === 'verticalRate')) times[i] = NaN;
      else if (carries && Math.abs(time - times[i]) <= MOTION_TTL_S) message[field] = values[i];
    }
    if (emits) this.#context.report(Object.assign(message, identity), line);
  }
}
