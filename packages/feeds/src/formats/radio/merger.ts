import { IDENTITY_FIELDS, type Identity, type Report } from '@datablock/core';
import type { Context } from '../../format.ts';
import { Recent } from './recent.ts';

/** A velocity or an altitude is carried over to an aircraft's later fixes for this long. */
const MOTION_LASTS = 10;
/** An aircraft that has been silent for this long may be on another flight, so its identity is forgotten. */
const FLIGHT_LASTS = 600;
const MOTION = ['altitude', 'verticalRate', 'selectedAltitude', 'speed', 'course', 'heading'] as const;

interface Heard {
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
export class Merger {
  private readonly targets = new Recent<string, Heard>();

  constructor(private readonly context: Context) {}

  /** The message is completed in place. Its unknown values must be undefined, not NaN. */
  add(message: Report, line?: number): void {
    const { id, time, kind } = message;
    let heard = this.targets.get(id);
    if (!heard || (kind === 'aircraft' && Math.abs(time - heard.time) > FLIGHT_LASTS)) {
      heard = this.targets.set(id, { time, identity: { id, kind }, values: [], times: MOTION.map(() => NaN) });
    }
    heard.time = time;

    const { identity, values, times } = heard;
    let changed = false;
    for (const field of IDENTITY_FIELDS) {
      if (message[field] === undefined || message[field] === identity[field]) continue;
      Object.assign(identity, { [field]: message[field] });
      changed = true;
    }
    for (let i = 0; i < MOTION.length; i++) {
      const field = MOTION[i];
      const value = message[field];
      if (value !== undefined) [values[i], times[i]] = [value, time];
      else if (message.onGround && (field === 'altitude' || field === 'verticalRate')) times[i] = NaN;
      // A vessel sends all of its motion with each fix, so only aircraft need values carried over.
      else if (kind === 'aircraft' && Math.abs(time - times[i]) <= MOTION_LASTS) message[field] = values[i];
    }
    if (changed || message.lat !== undefined) this.context.report(Object.assign(message, identity), line);
  }
}
