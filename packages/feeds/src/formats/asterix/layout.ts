/**
 * How long each item of an ASTERIX record is. A record has no length of its own, so every item must be measured,
 * read or not. A rule gives the end of the item that starts at `at`, or NaN.
 */
type Rule = (bytes: Uint8Array, at: number) => number;

/** Each item of a category in the order of its field number, with its bytes or its rule. A spare one is null. */
export type Profile = ([item: string, length: number | Rule] | null)[];

/** Where each item of a record starts. */
export type Items = Partial<Record<string, number>>;

/** Groups of `size` bytes, for as long as a group's last bit is set, and `most` at the most. */
export const extended =
  (size = 1, most = Infinity): Rule =>
  (bytes, at) => {
    let end = at + size;
    while (bytes[end - 1] & 1 && end < at + size * most) end += size;
    return end;
  };

export const repeated =
  (size: number): Rule =>
  (bytes, at) =>
    at + 1 + bytes[at] * size;

export const explicit: Rule = (bytes, at) => at + (bytes[at] || NaN);

/** The subfields of an item, which are named by their number from 1. */
export const compound = (...lengths: (number | Rule)[]): Profile => lengths.map((length, i) => [`${i + 1}`, length]);

export const ruleOf =
  (profile: Profile): Rule =>
  (bytes, at) =>
    measure(profile, bytes, at, {});

const presenceEnd = extended();

/** Walks a map of which fields are present, then the fields. Notes where each starts, and returns the end or NaN. */
export function measure(profile: Profile, bytes: Uint8Array, start: number, items: Items): number {
  const mapEnd = presenceEnd(bytes, start);
  let at = mapEnd;
  for (let field = 0; field < 7 * (mapEnd - start); field++) {
    if (!(bytes[start + Math.floor(field / 7)] & (0x80 >> (field % 7)))) continue;
    const entry = profile[field];
    if (!entry) return NaN;
    const [item, length] = entry;
    items[item] = at;
    at = typeof length === 'number' ? at + length : length(bytes, at);
  }
  return at <= bytes.length ? at : NaN;
}

/** The items of one record, or the subfields of one item. What is absent reads as NaN. */
export class Fields {
  constructor(
    readonly bytes: Uint8Array,
    readonly items: Items,
  ) {}

  unsigned(item: string, size: number, offset = 0): number {
    const at = (this.items[item] ?? NaN) + offset;
    if (Number.isNaN(at)) return NaN;
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + this.bytes[at + i];
    return value;
  }

  /** The lowest `bits` of the bytes that hold them, in two's complement. */
  signed(item: string, bits: number, offset = 0): number {
    const value = this.unsigned(item, Math.ceil(bits / 8), offset) % 2 ** bits;
    return value >= 2 ** (bits - 1) ? value - 2 ** bits : value;
  }

  /** One byte of an extended item, counted from 0, if the item reaches so far. */
  extension(item: string, index: number): number {
    for (let i = 0; i < index; i++) if (!(this.unsigned(item, 1, i) & 1)) return NaN;
    return this.unsigned(item, 1, index);
  }

  read<Value>(item: string, reader: (bytes: Uint8Array, at: number) => Value): Value | undefined {
    const at = this.items[item];
    return at === undefined ? undefined : reader(this.bytes, at);
  }

  within(item: string, profile: Profile): Fields {
    const items: Items = {};
    this.read(item, (bytes, at) => measure(profile, bytes, at, items));
    return new Fields(this.bytes, items);
  }
}

export const firstKnown = (...values: number[]) => values.find((value) => !Number.isNaN(value)) ?? NaN;

/** The low twelve bits, in octal. */
export const squawkOf = (code: number) => (Number.isNaN(code) ? undefined : (code & 0xfff).toString(8));
