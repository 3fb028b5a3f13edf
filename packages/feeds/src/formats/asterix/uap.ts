/**
 * An ASTERIX record has no length field, so every data item must be measured, whether we read it or not. A length rule
 * returns the offset at which an item ends, or NaN.
 */
type LengthRule = (bytes: Uint8Array, at: number) => number;

/** A user application profile (UAP) lists a category's data items in FSPEC order. A spare position is null. */
export type Uap = ([item: string, length: number | LengthRule | Uap] | null)[];

export type ItemOffsets = Partial<Record<string, number>>;

/** An extended item goes on in groups of `size` octets for as long as a group's last bit (FX) is set. */
export const extended =
  (size = 1, maxGroups = Infinity): LengthRule =>
  (bytes, at) => {
    let end = at + size;
    while (bytes[end - 1] & 1 && end < at + size * maxGroups) end += size;
    return end;
  };

export const repetitive =
  (size: number): LengthRule =>
  (bytes, at) =>
    at + 1 + bytes[at] * size;

export const explicit: LengthRule = (bytes, at) => at + (bytes[at] || NaN);

/** A compound item has its own FSPEC. Its subfields are named by their position, from 1. */
export const compound = (...lengths: (number | LengthRule)[]): Uap => lengths.map((length, i) => [`${i + 1}`, length]);

const findFspecEnd = extended();

/** A field specification (FSPEC) says which items follow. The walk notes their offsets, and returns the end or NaN. */
export function walkFspec(uap: Uap, bytes: Uint8Array, start: number, items: ItemOffsets): number {
  const fspecEnd = findFspecEnd(bytes, start);
  let at = fspecEnd;
  for (let field = 0; field < 7 * (fspecEnd - start); field++) {
    if (!(bytes[start + Math.floor(field / 7)] & (0x80 >> (field % 7)))) continue;
    const entry = uap[field];
    if (!entry) return NaN;
    const [item, length] = entry;
    items[item] = at;
    if (typeof length === 'number') at += length;
    else at = typeof length === 'function' ? length(bytes, at) : walkFspec(length, bytes, at, {});
  }
  return at <= bytes.length ? at : NaN;
}

/** A data record gives access to its items, or to the subfields of a compound item. An absent number reads as NaN. */
export class DataRecord {
  constructor(
    readonly bytes: Uint8Array,
    readonly items: ItemOffsets,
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
    const value = this.unsigned(item, Math.ceil(bits / 8), offset);
    return Number.isNaN(value) ? NaN : (value << (32 - bits)) >> (32 - bits);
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

  subfields(item: string, uap: Uap): DataRecord {
    const items: ItemOffsets = {};
    this.read(item, (bytes, at) => walkFspec(uap, bytes, at, items));
    return new DataRecord(this.bytes, items);
  }
}

export const firstKnown = (...values: number[]) => values.find((value) => !Number.isNaN(value)) ?? NaN;

/** A Mode 3/A code is the low twelve bits of its item, written in octal. */
export const mode3A = (code: number) => (Number.isNaN(code) ? undefined : (code & 0xfff).toString(8));
