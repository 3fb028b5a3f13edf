import type { Report } from '@datablock/core';
import type { Context } from '../../format.ts';
import { addressId } from '../radio/aviation.ts';
import { Merger } from '../radio/merger.ts';
import { Pace, SQUITTER_INTERVAL } from '../radio/pace.ts';
import { Recent } from '../radio/recent.ts';
import type { Cpr } from './cpr.ts';
import { Coverage, Locator } from './locator.ts';
import { decodeMessage, NOT_ICAO } from './message.ts';

/** A reply with an unverified address is accepted for this long after a CRC last confirmed that address. */
const TRUST_LASTS = 60;
/** In a log without timestamps, this many of a target's positions are kept to detect duplicates. */
const ECHOES = 32;

interface Sender {
  id: string;
  checkedAt: number;
  locator: Locator;
  lately: number[];
}

/** The receiver turns Mode S frames into reports, whether they came as Beast, AVR or plain hex. */
export class Receiver {
  private readonly senders = new Recent<number, Sender>();
  private readonly coverage = new Coverage();
  private readonly merger: Merger;
  private readonly pace: Pace;

  constructor(private readonly context: Context) {
    this.merger = new Merger(context);
    this.pace = new Pace(context);
    const { receiver } = context.options;
    if (receiver) this.coverage.add([receiver.lon, receiver.lat]);
  }

  /** The timestamp is undefined in a log that has none. */
  take(frame: Uint8Array, stated: number | undefined, line?: number): void {
    const message = decodeMessage(frame);
    if (typeof message === 'string') return this.context.skip(message, line);
    if (!message) return;
    const { address, checked, cpr, fields } = message;
    let time = stated ?? this.pace.now();
    let sender = this.senders.get(address);
    if (checked) {
      sender ??= this.senders.set(address, newSender(address));
      sender.checkedAt = time;
    } else if (!sender || Math.abs(time - sender.checkedAt) > TRUST_LASTS) return;

    if (cpr && stated === undefined) {
      if (isEcho(cpr, sender)) return;
      time = this.pace.after(address, SQUITTER_INTERVAL);
    }
    const report: Report = { id: sender.id, time, kind: 'aircraft', ...fields };
    const place = cpr && sender.locator.locate(cpr, time, this.coverage);
    if (place === 'ambiguous') {
      this.context.skip("a position on the ground needs traffic in the air first, or the receiver's place", line);
    } else if (place) [report.lon, report.lat] = place;
    this.merger.add(report, line);
  }
}

const newSender = (address: number): Sender => ({
  id: addressId(address % NOT_ICAO, address < NOT_ICAO),
  checkedAt: NaN,
  locator: new Locator(),
  lately: [],
});

/** A frame received twice must not advance the estimated clock. Only a surface target can truly repeat a position. */
function isEcho({ x, y, surface }: Cpr, { lately }: Sender): boolean {
  const key = x + y * 2 ** 17;
  if (lately.includes(key)) return !surface;
  if (lately.push(key) > ECHOES) lately.shift();
  return false;
}
