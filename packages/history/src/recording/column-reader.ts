import protobuf from 'protobufjs/minimal.js';

/**
 * Leaves a decoded message's lists of integers empty, and keeps them in typed arrays instead: growing ordinary arrays
 * to the length of a column would be a third of a seek.
 */
export class ColumnReader extends protobuf.Reader {
  readonly #columns = new Map<number[], Int32Array>();

  /** What belongs in one of the message's lists. */
  columnOf(list: number[] | null | undefined): Int32Array {
    return (list && this.#columns.get(list)) ?? new Int32Array(list ?? []);
  }

  override uint32s(list: number[] = []): number[] {
    this.#columns.set(list, unpackVarints(this.bytes(), false));
    return list;
  }

  override sint32s(list: number[] = []): number[] {
    this.#columns.set(list, unpackVarints(this.bytes(), true));
    return list;
  }
}

function unpackVarints(bytes: Uint8Array, isSigned: boolean): Int32Array {
  const column = new Int32Array(bytes.length);
  let count = 0;
  for (let at = 0, value = 0, shift = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    value |= (byte & 0x7f) << shift;
    shift += 7;
    if (byte & 0x80) continue;
    column[count++] = isSigned ? (value >>> 1) ^ -(value & 1) : value;
    value = shift = 0;
  }
  return column.subarray(0, count);
}
