import type { Report } from '@datablock/core';
import type { DecodeContext } from '../../decoder/format.ts';
import { addressId } from '../radio/aviation.ts';
import { decoderCache } from '../radio/cache.ts';
import { EstimatedClock, SQUITTER_INTERVAL_S } from '../radio/log-time.ts';
import { MessageMerger } from '../radio/merger.ts';
import { Coverage, type Cpr, CprDecoder } from './cpr.ts';
import { decodeModeS, NOT_ICAO } from './message.ts';

/** A reply with an unverified address is accepted for this long after a CRC last confirmed that address. */
const ADDRESS_TTL_S = 60;
/** In a log without timestamps, this many of a target's positions are kept to detect duplicates. */
const DUPLICATE_WINDOW = 32;
/** A GNSS height stands in only after this long without a barometric altitude, since the two differ. */
const BAROMETRIC_TTL_S = 30;
/** A damaged reply can pass for another aircraft's, so it changes these fields only if it repeats the last value. */
const CONFIRMED_FIELDS = ['squawk', 'name'] as const;

interface Transponder {
  id: string;
  verifiedAt: number;
  barometricAt: number;
  lastHeard: Pick<Report, 'squawk' | 'name'>;
  cprDecoder: CprDecoder;
  recentPositions: number[];
}

/** The receiver turns Mode S frames into reports, whether they came as Beast, AVR or plain hex. */
export class ModeSReceiver {
  readonly #transponders = decoderCache<number, Transponder>();
  readonly #coverage = new Coverage();
  readonly #merger: MessageMerger;
  readonly #estimatedClock: EstimatedClock;
  readonly #context: DecodeContext;

  constructor(context: DecodeContext) {
    this.#context = context;
    this.#merger = new MessageMerger(context);
    this.#estimatedClock = new EstimatedClock(context);
    const { receiver } = context.options;
    if (receiver) this.#coverage.add([receiver.lon, receiver.lat]);
  }

  /** The timestamp is undefined in a log that has none. */
  push(frame: Uint8Array, timestamp: number | undefined, line?: number): void {
    const message = decodeModeS(frame);
    if (typeof message === 'string') return this.#context.skip(message, line);
    if (!message) return;
    const { address, verified, cpr, gnssHeight, fields } = message;
    let time = timestamp ?? this.#estimatedClock.now();
    let transponder = this.#transponders.get(address);
    if (verified) {
      if (!transponder) this.#transponders.set(address, (transponder = newTransponder(address)));
      transponder.verifiedAt = time;
    } else if (!transponder || Math.abs(time - transponder.verifiedAt) > ADDRESS_TTL_S) return;

    if (cpr && timestamp === undefined) {
      if (isDuplicate(cpr, transponder)) return;
      time = this.#estimatedClock.advance(address, SQUITTER_INTERVAL_S);
    }
    for (const field of CONFIRMED_FIELDS) {
      const value = fields[field];
      if (value === undefined) continue;
      if (!verified && value !== transponder.lastHeard[field]) fields[field] = undefined;
      transponder.lastHeard[field] = value;
    }
    if (fields.altitude !== undefined) transponder.barometricAt = time;
    else if (gnssHeight !== undefined && Math.abs(time - transponder.barometricAt) > BAROMETRIC_TTL_S)
      fields.altitude = gnssHeight;

    const report: Report = { id: transponder.id, time, kind: 'aircraft', ...fields };
    const position = cpr && transponder.cprDecoder.decode(cpr, time, this.#coverage);
    if (position === 'ambiguous') {
      this.#context.skip("a position on the ground needs traffic in the air first, or the receiver's place", line);
    } else if (position) [report.lon, report.lat] = position;
    this.#merger.add(report, line);
  }
}

const newTransponder = (address: number): Transponder => ({
  id: addressId(address % NOT_ICAO, address < NOT_ICAO),
  verifiedAt: NaN,
  barometricAt: -Infinity,
  lastHeard: {},
  cprDecoder: new CprDecoder(),
  recentPositions: [],
});

/** A frame received twice must not advance the estimated clock. Only a surface target can truly repeat a position. */
function isDuplicate({ x, y, surface }: Cpr, { recentPositions }: Transponder): boolean {
  const key = x + y * 2 ** 17;
  if (recentPositions.includes(key)) return !surface;
  if (recentPositions.push(key) > DUPLICATE_WINDOW) recentPositions.shift();
  return false;
}
