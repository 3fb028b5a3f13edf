import { wrap } from '@datablock/core';
import { InputError, type Context, type Decoder, type Format } from '../../format.ts';
import { concat } from '../../input/bytes.ts';
import { DAY } from '../../table/time.ts';
import { Recent } from '../radio/recent.ts';
import { isRead, isSure, NOT_READ, unitAt, unitsFrom, type Block } from './blocks.ts';
import { readCat021 } from './cat021.ts';
import { readCat062 } from './cat062.ts';
import { Capture, isCapture } from './pcap.ts';

/** So many units in a row are no accident, even of categories that are not read. */
const CONVINCING = 8;
/** Bytes that are searched for a first block, where a stream was joined in the middle of one. */
const SEARCHED = 4096;
/** Bytes that tell a capture from bare blocks. */
const MAGIC = 12;

/** EUROCONTROL's CAT062 and CAT021: bare, in final or ORADIS framing, or in a packet capture. */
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

/** A sound block, which another follows, or the end of its frame or of the bytes. */
function isConfirmed(bytes: Uint8Array, at: number): boolean {
  const [first, second] = unitsFrom(bytes, at, 2);
  return first && isSure(first) && (second !== undefined || first.end === bytes.length || bytes[first.end] === 0xa5);
}

/** Cuts bytes into blocks. Nothing marks where one starts, so after damage it looks for one that is surely sound. */
class Stream implements Decoder<Uint8Array> {
  private held: Uint8Array = new Uint8Array();
  private lost = false;

  constructor(
    private readonly context: Context,
    private readonly onBlock: (block: Block) => void,
  ) {}

  push(chunk: Uint8Array): void {
    // A whole datagram does not wait behind a broken one whose length was never made up.
    if (this.context.now && this.held.length > 0 && isWhole(chunk) && unitsFrom(chunk, 0).some(isSure)) this.end();
    this.held = this.read(concat([this.held, chunk]), false);
  }

  end(): void {
    this.held = this.read(this.held, true);
  }

  /** Returns the bytes that are left over. */
  private read(bytes: Uint8Array, last: boolean): Uint8Array {
    let at = 0;
    while (at < bytes.length) {
      const unit = this.lost && !(isRead(bytes[at]) && !(bytes[at + 1] > 8)) ? undefined : unitAt(bytes, at);
      if (unit === 'more' && !last) break;
      if (typeof unit === 'object' && (!this.lost || isSure(unit))) {
        unit.blocks.forEach((block) => this.onBlock(block));
        // A block that cannot be read may have a wrong length too.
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

/** Turns blocks into reports, and dates them. */
class Records {
  private readonly addresses = new Recent<string, string>();
  private readonly foreign = new Set<number>();
  private found = false;
  private last?: number;

  constructor(private readonly context: Context) {}

  /** A capture holds other traffic too. */
  takePacket(payload: Uint8Array, time: number): void {
    const units = unitsFrom(payload, 0);
    const whole = units.at(-1)?.end === payload.length;
    if (!whole && !units.some(isSure)) return;
    for (const { blocks } of units) for (const block of blocks) this.take(block, time);
    if (!whole) this.context.skip('a packet ends within a block');
  }

  /** `arrival` is when the block was received or captured, if that is known. */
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
      // A record has only the time of day. Its day is the one that brings it nearest.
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
