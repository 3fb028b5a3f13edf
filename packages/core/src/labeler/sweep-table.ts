import { lowestIndex, SYMBOL } from './candidates.ts';
import type { Label } from './label.ts';

/** The screen and this margin around it are cut into so many bands along each axis. The outermost bands are endless. */
const [MARGIN_PX, BANDS] = [300, 64];

/** A label's record has this many numbers, which fill one line of the processor's cache. */
export const RECORD = 16;
/**
 * The places in a record. A rectangle is its left, top, right and bottom. `sweep` is the room that symbol, leader and
 * box sweep over the horizon, and `soon` the same while the plan must hold. `x`, `y` and `box` are at the commit time.
 * `x` is NaN for a target that is not there yet, and the left of `box` for a label that is hidden.
 */
export const AT = { sweep: 0, soon: 4, box: 8, x: 12, y: 13, weight: 14 } as const;

/**
 * Finds the labels whose sweeps meet a rectangle. For each band it has bit masks of the labels that start by it, and of
 * those that end in it or later, so a search is four look-ups for every 32 labels. Unlike a grid, it costs no more for
 * targets that cross the whole screen. Searches read only flat arrays, which keeps them within the processor's cache.
 */
export class SweepTable {
  /** The labels' records, by slot. */
  records = new Float32Array(0);
  /** The slots that `find` found last, in order. */
  found = new Int32Array(0);
  /** The masks for the left, top, right and bottom of the sweeps, each with a row of `#words` for every band. */
  #masks = new Int32Array(0);
  #words = 0;
  #perX = 0;
  #perY = 0;
  /** The number of records that `find` read last. */
  tested = 0;

  /** Takes the labels of a step, whose slots must be their places in the list. */
  fill(labels: Label[], width: number, height: number): void {
    if (labels.length > this.found.length || labels.length < this.found.length / 4) {
      this.found = new Int32Array(Math.ceil(1.25 * labels.length));
      this.records = new Float32Array(RECORD * this.found.length);
      this.#masks = new Int32Array(4 * BANDS * Math.ceil(this.found.length / 32));
    }
    const words = (this.#words = Math.ceil(labels.length / 32));
    const masks = this.#masks.fill(0);
    [this.#perX, this.#perY] = [BANDS / (width + 2 * MARGIN_PX), BANDS / (height + 2 * MARGIN_PX)];
    for (const label of labels) {
      this.#write(label);
      const { slot } = label;
      for (let side = 0; side < 4; side++)
        masks[this.#rowOf(side, this.records[RECORD * slot + side]) * words + (slot >> 5)] |= 1 << slot;
    }
    for (let side = 0; side < 4; side++)
      for (let i = (side * BANDS + 1) * words; i < (side + 1) * BANDS * words; i++) masks[i] |= masks[i - words];
  }

  /** Takes a label's new candidate. Its bits for the old one stay set, which costs a wasted test and no more. */
  update(label: Label): void {
    this.#write(label);
    const { slot } = label;
    for (let side = 0; side < 4; side++)
      for (let row = this.#rowOf(side, this.records[RECORD * slot + side]); row < (side + 1) * BANDS; row++) {
        const at = row * this.#words + (slot >> 5);
        if (this.#masks[at] & (1 << slot)) break;
        this.#masks[at] |= 1 << slot;
      }
  }

  /** Lists in `found` the slots but `own` whose `sweep` or `soon` overlaps the rectangle, and returns their number. */
  find(left: number, top: number, right: number, bottom: number, which: number, own: number): number {
    const { records, found } = this;
    const masks = this.#masks;
    const words = this.#words;
    const a = this.#rowOf(0, right) * words;
    const b = this.#rowOf(1, bottom) * words;
    const c = this.#rowOf(2, left) * words;
    const d = this.#rowOf(3, top) * words;
    let count = 0;
    let tested = 0;
    for (let word = 0; word < words; word++)
      for (let bits = masks[a + word] & masks[b + word] & masks[c + word] & masks[d + word]; bits; bits &= bits - 1) {
        const slot = lowestIndex(word, bits);
        const at = RECORD * slot + which;
        found[count] = slot;
        tested++;
        // Adding the tests' result is quicker than a branch that is often mispredicted.
        count +=
          +(records[at] < right) &
          +(records[at + 1] < bottom) &
          +(records[at + 2] > left) &
          +(records[at + 3] > top) &
          +(slot !== own);
      }
    this.tested = tested;
    return count;
  }

  /** The rows for right and bottom run backwards, so that on every side a label is in its own row and all later ones. */
  #rowOf(side: number, px: number): number {
    const scaled = (px + MARGIN_PX) * (side & 1 ? this.#perY : this.#perX);
    const band = scaled >= BANDS ? BANDS - 1 : scaled > 0 ? scaled | 0 : 0;
    return side * BANDS + (side < 2 ? band : BANDS - 1 - band);
  }

  #write(label: Label): void {
    const { candidate, x, y, drift } = label;
    const { left, top, w, h } = candidate ? candidate.extent : SYMBOL;
    const { records } = this;
    const at = RECORD * label.slot;
    records[at + AT.sweep] = label.minX + left;
    records[at + AT.sweep + 1] = label.minY + top;
    records[at + AT.sweep + 2] = label.maxX + left + w;
    records[at + AT.sweep + 3] = label.maxY + top + h;
    records[at + AT.soon] = x - drift + left;
    records[at + AT.soon + 1] = y - drift + top;
    records[at + AT.soon + 2] = x + drift + left + w;
    records[at + AT.soon + 3] = y + drift + top + h;
    records[at + AT.x] = label.hasBegun ? x : NaN;
    records[at + AT.y] = y;
    records[at + AT.weight] = label.weight;
    records[at + AT.box] = candidate ? x + candidate.left : NaN;
    if (!candidate) return;
    records[at + AT.box + 1] = y + candidate.top;
    records[at + AT.box + 2] = x + candidate.left + candidate.w;
    records[at + AT.box + 3] = y + candidate.top + candidate.h;
  }
}
