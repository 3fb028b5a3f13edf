import { Gunzip } from 'fflate';
import { InputError } from '../format.ts';
import { LIMITS } from '../limits.ts';
import { concat, type Chunks } from './bytes.ts';

/** Bytes unpacked at a time. They can grow a thousandfold. */
const STEP = 16 * 1024;
const DAMAGED = 'its gzip data is damaged or cut off';

/** Passes bytes on, and unpacks them if they are gzip, whatever their file is called. What precedes damage is kept. */
export async function* unpack(chunks: Chunks, notice: (text: string) => void): AsyncGenerator<Uint8Array, void> {
  let head: Uint8Array | undefined = new Uint8Array();
  let unpacker: Unpacker | undefined;
  for await (let chunk of chunks) {
    if (head) {
      chunk = head = concat([head, chunk]);
      if (head.length < 2) continue;
      if (head[0] === 0x1f && head[1] === 0x8b) unpacker = new Unpacker();
      head = undefined;
    }
    if (!unpacker) yield chunk;
    else for (let at = 0; at < chunk.length; at += STEP) yield* unpacker.push(chunk.subarray(at, at + STEP));
    if (unpacker?.damaged) break;
  }
  if (head) yield head;
  if (unpacker) yield* unpacker.push(new Uint8Array(), true);
  if (unpacker?.damaged) notice(`${DAMAGED}, so only its first part is read`);
}

class Unpacker {
  damaged = false;
  private packed = 0;
  private unpacked = 0;
  private readonly parts: Uint8Array[] = [];
  private readonly gunzip = new Gunzip((part) => {
    this.unpacked += part.length;
    if (part.length > 0) this.parts.push(part);
  });

  push(chunk: Uint8Array, last = false): Uint8Array[] {
    if (this.damaged) return [];
    this.packed += chunk.length;
    try {
      this.gunzip.push(chunk, last);
    } catch {
      if (this.unpacked === 0) throw new InputError(DAMAGED);
      this.damaged = true;
    }
    if (this.unpacked > Math.max(LIMITS.unpacked, this.packed * LIMITS.unpackedRatio)) {
      throw new InputError(`it unpacks to over ${LIMITS.unpackedRatio} times its size, which tracks do not`);
    }
    return this.parts.splice(0);
  }
}
