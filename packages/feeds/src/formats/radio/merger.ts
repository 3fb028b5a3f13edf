import { IDENTITY_FIELDS, type Identity, type Report } from '@datablock/core';
import type { Context } from '../../format.ts';
import { Recent } from './recent.ts';

/** Seconds for which a velocity or an altitude is put on later fixes. */
const MOTION_LASTS = 10;
/** Seconds of silence after which an aircraft may be on another flight. */
const FLIGHT_LASTS = 600;
const MOTION = ['altitude', 'verticalRate', 'selectedAltitude', 'speed', 'course', 'heading'] as const;

interface Heard {
  time: number;
  identity: Identity;
  /** In the order of MOTION. */
  values: number[];
  times: number[];
}

/**
 * A radio message holds a name, a velocity or a position, and seldom all. This reports each fix with what else is
 * known of its target, and reports without a position only when the identity changes.
 */
export class Merger {
  private readonly targets = new Recent<string, Heard>();

  constructor(private readonly context: Context) {}

  /** Unknown values must be undefined. The message is completed in place. */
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
      // A vessel sends all that it knows of its motion with each fix.
      else if (kind === 'aircraft' && Math.abs(time - times[i]) <= MOTION_LASTS) message[field] = values[i];
    }
    if (changed || message.lat !== undefined) this.context.report(Object.assign(message, identity), line);
  }
}
