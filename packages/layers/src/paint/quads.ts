import type { Sprite } from './atlas.ts';

/** Red, green, blue and an optional alpha, each from 0 to 255. */
export type Rgba = ArrayLike<number>;

/** A vertex is x and y in pixels, u and v in atlas pixels, and four bytes of colour. */
export const VERTEX_WORDS = 5;
export const QUAD_WORDS = 4 * VERTEX_WORDS;
const FIRST_CAPACITY = 1024;

export class Quads {
  length = 0;
  /** This many leading quads are unchanged since the last upload. */
  #taken = 0;
  #floats = new Float32Array(FIRST_CAPACITY * QUAD_WORDS);
  #words = new Uint32Array(this.#floats.buffer);

  get capacity(): number {
    return this.#floats.length / QUAD_WORDS;
  }

  cutTo(length: number): void {
    this.length = length;
    this.#taken = Math.min(this.#taken, length);
  }

  /** Returns the vertices that have changed since the last call, or all of them, and their offset in the buffer. */
  take(all: boolean): [vertices: Float32Array, byteOffset: number] {
    const from = all ? 0 : this.#taken * QUAD_WORDS;
    this.#taken = this.length;
    return [this.#floats.subarray(from, this.length * QUAD_WORDS), from * 4];
  }

  /** Adds a quad centred on x and y. The vectors `right` and `down` lead to the middles of those two edges. */
  add(sprite: Sprite, x: number, y: number, rightX: number, rightY: number, downX: number, downY: number, ink: number) {
    const at = this.length++ * QUAD_WORDS;
    if (at === this.#floats.length) this.#grow();
    const { x: u, y: v, w, h } = sprite;
    const floats = this.#floats;
    const words = this.#words;
    floats[at] = x - rightX - downX;
    floats[at + 1] = y - rightY - downY;
    floats[at + 5] = x + rightX - downX;
    floats[at + 6] = y + rightY - downY;
    floats[at + 10] = x - rightX + downX;
    floats[at + 11] = y - rightY + downY;
    floats[at + 15] = x + rightX + downX;
    floats[at + 16] = y + rightY + downY;
    floats[at + 2] = floats[at + 12] = u;
    floats[at + 7] = floats[at + 17] = u + w;
    floats[at + 3] = floats[at + 8] = v;
    floats[at + 13] = floats[at + 18] = v + h;
    words[at + 4] = words[at + 9] = words[at + 14] = words[at + 19] = ink;
  }

  #grow(): void {
    const words = new Uint32Array(this.#words.length * 2);
    words.set(this.#words);
    this.#words = words;
    this.#floats = new Float32Array(words.buffer);
  }
}

export const packColor = (color: Rgba, opacity: number) =>
  color[0] | (color[1] << 8) | (color[2] << 16) | ((opacity * (color[3] ?? 255)) << 24);

export function quadIndices(quads: number): Uint32Array {
  const indices = new Uint32Array(quads * 6);
  indices.set([0, 1, 2, 2, 1, 3].slice(0, indices.length));
  for (let i = 6; i < indices.length; i++) indices[i] = indices[i - 6] + 4;
  return indices;
}
