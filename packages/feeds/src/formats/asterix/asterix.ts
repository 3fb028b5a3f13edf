import { wrap } from '@datablock/core';
import { InputError, type Context, type Decoder, type Format } from '../../format.ts';
import { concat } from '../../input/bytes.ts';
import { DAY } from '../../table/time.ts';
import { Recent } from '../radio/recent.ts';
import { isRead, isSure, NOT_READ, unitAt, unitsFrom, type Block } from './blocks.ts';
import { readCat021 } from './cat021.ts';
import { readCat062 } from './cat062.ts';
import { Capture, isCapture } from './pcap.ts';

/** This many consecutive frames identify an input as ASTERIX, even if their categories are unsupported. */
const CONVINCING = 8;
/** A stream may be joined in mid-block, so this many bytes are searched for the first whole block. */
const SEARCHED = 4096;
/** This many bytes are enough to tell a packet capture from raw ASTERIX. */
const MAGIC = 12;

/** This format reads EUROCONTROL's CAT062 and CAT021: raw, in FINAL or ORADIS framing, or in a packet capture. */
export const asterix: Format = {
  name: 'asterix',
  recognises({ bytes }) {
    if (isCapture(bytes) || isWhole(bytes)) return true;
    const first = unitsFrom(bytes, 0, CONVINCING);
    if (first.length === CONVINCING || first.some(isSure)) return true;
    for (let at = 1; at < Math.min(bytes.length, SEARCHED); at++) {
      if (isRead(bytes[at]) && bytes[at + 1] < 9 && isConfirmed(bytes, at)) return true;
    }
    return false;
  },
  decodeBytes(context) {
    const records = new Records(context);
    let head: Uint8Array = new Uint8Array();
    let decoder: Decoder<Uint8Array> | undefined;
    const start = () => {
      const chosen = isCapture(head)
        ? new Capture(context, (payload, time) => records.takePacket(payload, time))
        : new Stream(context, (block) => records.take(block, context.now?.()));
      chosen.push(head);
      return chosen;
    };
    return {
      push(chunk) {
        if (decoder) return decoder.push(chunk);
        head = concat([head, chunk]);
        if (head.length >= MAGIC) decoder = start();
      },
      end() {
        (decoder ?? start()).end();
        records.end(decoder instanceof Capture);
      },
    };
  },
};

const isWhole = (bytes: Uint8Array) => unitsFrom(bytes, 0).at(-1)?.end === bytes.length;

/** A plausible block is confirmed if another block, a FINAL trailer or the end of the input follows it. */
function isConfirmed(bytes: Uint8Array, at: number): boolean {
  const [first, second] = unitsFrom(bytes, at, 2);
  return first && isSure(first) && (second !== undefined || first.end === bytes.length || bytes[first.end] === 0xa5);
}

/** ASTERIX has no sync marker, so after damage the splitter resynchronises on the next plausible data block. */
class Stream implements Decoder<Uint8Array> {
  private held: Uint8Array = new Uint8Array();
  private lost = false;

  constructor(
    private readonly context: Context,
    private readonly onBlock: (block: Block) => void,
  ) {}

  push(chunk: Uint8Array): void {
    // A complete datagram must not wait behind a truncated one whose remaining bytes will never arrive.
    if (this.context.now && this.held.length > 0 && isWhole(chunk) && unitsFrom(chunk, 0).some(isSure)) this.end();
    this.held = this.read(concat([this.held, chunk]), false);
  }

  end(): void {
    this.held = this.read(this.held, true);
  }

  /** The result is the bytes that do not yet make a whole frame. */
  private read(bytes: Uint8Array, last: boolean): Uint8Array {
    let at = 0;
    while (at < bytes.length) {
      const unit = this.lost && !(isRead(bytes[at]) && !(bytes[at + 1] > 8)) ? undefined : unitAt(bytes, at);
      if (unit === 'more' && !last) break;
      if (typeof unit === 'object' && (!this.lost || isSure(unit))) {
        unit.blocks.forEach((block) => this.onBlock(block));
        // The length field of a malformed block cannot be trusted either.
        const broken = unit.blocks.some(({ category, records }) => isRead(category) && !records);
        this.lost = broken && unit.blocks.length === 1;
        at = this.lost ? at + 9 : unit.end;
      } else if (!this.lost && bytes[at] === 0xa5) at++;
      else {
        if (!this.lost) this.context.skip('bytes that are not an ASTERIX block');
        this.lost = true;
        at++;
      }
    }
    return bytes.subarray(at);
  }
}

/** The record decoder turns data blocks into reports, and adds a date to their times of day. */
class Records {
  private readonly addresses = new Recent<string, string>();
  private readonly foreign = new Set<number>();
  private found = false;
  private last?: number;

  constructor(private readonly context: Context) {}

  /** A capture holds other protocols too, so a packet that does not look like ASTERIX is ignored without an error. */
  takePacket(payload: Uint8Array, time: number): void {
    const units = unitsFrom(payload, 0);
    const whole = units.at(-1)?.end === payload.length;
    if (!whole && !units.some(isSure)) return;
    for (const { blocks } of units) for (const block of blocks) this.take(block, time);
    if (!whole) this.context.skip('a packet ends within a block');
  }

  /** `arrival` is the time at which the block was received or captured, if that is known. */
  take({ category, records }: Block, arrival: number | undefined): void {
    const { context } = this;
    if (!isRead(category)) {
      if (category in NOT_READ && !this.foreign.has(category)) {
        this.foreign.add(category);
        if (context.now) context.notice(refusal([category]));
      }
      return;
    }
    this.found = true;
    if (!records) return context.skip(`a ${nameOf(category)} block is damaged, or of an edition that is not read`);
    for (const record of records) {
      const report = category === 62 ? readCat062(record, this.addresses) : readCat021(record);
      if (typeof report === 'string') {
        context.skip(report);
        continue;
      }
      if (arrival === undefined) context.undated();
      // A record has only a time of day, so it gets the date that puts it nearest to its arrival or the last record.
      const near = arrival ?? this.last ?? report.time;
      report.time = Number.isNaN(report.time) ? near : near + wrap(report.time - near, DAY);
      if (!Number.isNaN(report.time)) this.last = report.time;
      context.report(report);
    }
  }

  end(captured: boolean): void {
    const foreign = [...this.foreign];
    if (this.found && foreign.length > 0) this.context.notice(`${describe(foreign)} is passed over`);
    if (this.found) return;
    if (foreign.length > 0) throw new InputError(refusal(foreign));
    throw new InputError(`it is ${captured ? 'a packet capture' : 'ASTERIX'} with no CAT062 or CAT021 in it`);
  }
}

const nameOf = (category: number) => `CAT${String(category).padStart(3, '0')}`;
const describe = (categories: number[]) => categories.map((one) => `${nameOf(one)} (${NOT_READ[one]})`).join(' and ');
const refusal = (categories: number[]) => `it is ASTERIX ${describe(categories)}; only CAT062 and CAT021 are read`;
