/**
 * An ASTERIX record has no length field, so every data item must be measured, whether we read it or not. A length rule
 * returns the offset at which an item ends, or NaN.
 */
type Rule = (bytes: Uint8Array, at: number) => number;

/** A user application profile (UAP) lists a category's data items in FSPEC order. A spare position is null. */
export type Profile = ([item: string, length: number | Rule] | null)[];

export type Items = Partial<Record<string, number>>;

/** An extended item goes on in groups of `size` octets for as long as a group's last bit (FX) is set. */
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

/** A compound item has its own FSPEC. Its subfields are named by their position, from 1. */
export const compound = (...lengths: (number | Rule)[]): Profile => lengths.map((length, i) => [`${i + 1}`, length]);

export const ruleOf =
  (profile: Profile): Rule =>
  (bytes, at) =>
    measure(profile, bytes, at, {});

const presenceEnd = extended();

/** A record's field specification (FSPEC) says which items follow. This notes their offsets, and returns the end or NaN. */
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

/** A data record gives access to its items, or to the subfields of a compound item. An absent number reads as NaN. */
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

  /** A signed value is the two's complement in the lowest `bits` of the octets that hold it. */
  signed(item: string, bits: number, offset = 0): number {
    const value = this.unsigned(item, Math.ceil(bits / 8), offset) % 2 ** bits;
    return value >= 2 ** (bits - 1) ? value - 2 ** bits : value;
  }

  /** The octets of an extended item are numbered from 0. One that the item does not reach reads as NaN. */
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

/** A Mode 3/A code is the low twelve bits of its item, written in octal. */
export const squawkOf = (code: number) => (Number.isNaN(code) ? undefined : (code & 0xfff).toString(8));
