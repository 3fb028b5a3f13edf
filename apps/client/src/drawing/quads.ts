import type { Color } from '../theme.ts';
import type { Sprite } from './atlas.ts';

/** A vertex is x and y in pixels, u and v in atlas pixels, and four bytes of colour. */
export const VERTEX_WORDS = 5;
export const QUAD_WORDS = 4 * VERTEX_WORDS;
const FIRST_CAPACITY = 1024;

/** The vertices of textured quads, in a typed array that each frame fills in place. */
export class Quads {
  length = 0;
  #floats = new Float32Array(FIRST_CAPACITY * QUAD_WORDS);
  #words = new Uint32Array(this.#floats.buffer);

  get capacity(): number {
    return this.#floats.length / QUAD_WORDS;
  }

  get vertices(): Float32Array {
    return this.#floats.subarray(0, this.length * QUAD_WORDS);
  }

  /** From the centre x and y, `right` leads to the middle of the sprite's right edge, and `down` of its bottom edge. */
  add(sprite: Sprite, x: number, y: number, rightX: number, rightY: number, downX: number, downY: number, ink: number) {
    if (this.length === this.capacity) this.#grow();
    const at = this.length++ * QUAD_WORDS;
    const { x: u, y: v, w, h } = sprite;
    this.#set(at, x - rightX - downX, y - rightY - downY, u, v, ink);
    this.#set(at + VERTEX_WORDS, x + rightX - downX, y + rightY - downY, u + w, v, ink);
    this.#set(at + 2 * VERTEX_WORDS, x - rightX + downX, y - rightY + downY, u, v + h, ink);
    this.#set(at + 3 * VERTEX_WORDS, x + rightX + downX, y + rightY + downY, u + w, v + h, ink);
  }

  #set(at: number, x: number, y: number, u: number, v: number, ink: number): void {
    const floats = this.#floats;
    floats[at] = x;
    floats[at + 1] = y;
    floats[at + 2] = u;
    floats[at + 3] = v;
    this.#words[at + 4] = ink;
  }

  #grow(): void {
    const words = new Uint32Array(this.#words.length * 2);
    words.set(this.#words);
    this.#words = words;
    this.#floats = new Float32Array(words.buffer);
  }
}

/** A colour and an opacity as one word. */
export const inkOf = (color: Color, opacity: number) =>
  color[0] | (color[1] << 8) | (color[2] << 16) | ((opacity * 255) << 24);

/** Two triangles for each four vertices. */
export function quadIndices(quads: number): Uint32Array {
  const CORNERS = [0, 1, 2, 2, 1, 3];
  return new Uint32Array(quads * 6).map((_, i) => 4 * Math.floor(i / 6) + CORNERS[i % 6]);
}
