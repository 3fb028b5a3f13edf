import { type Box, union } from '../geometry/box.ts';
import { clamp } from '../geometry/mercator.ts';
import { segment, type Segment } from '../geometry/segment.ts';
import { SYMBOL_PX } from './placement.ts';
import type { Layout } from './window.ts';

/** The gap of the ring that readers expect. A leader longer than this is a long one. */
export const RING_PX = 12;
/** The gap of the ring that labels fall back on in a crowd, which just clears the symbol. */
const TIGHT_RING_PX = 6;
/** Long leaders end on at most this many further rings, each with so many evenly spread directions. */
const OUTER = { rings: 4, directions: 24 };

export type Size = Pick<Box, 'w' | 'h'>;

/** A label's box and its leader, relative to the target. */
export interface Footprint extends Box {
  /** The leader runs from the symbol's edge to the nearest point of the box. It is left out if it may be covered. */
  leader: Segment | undefined;
  /** The bounds of the box, the leader and the symbol. */
  extent: Box;
}

/** One way to show a label: a size at an offset. */
export interface Candidate extends Footprint {
  /** The candidate's position in its set, where the better liked come first. */
  index: number;
  /** The distance from the target to the box. */
  gap: number;
  isShort: boolean;
}

export const SYMBOL: Box = { left: -SYMBOL_PX / 2, top: -SYMBOL_PX / 2, w: SYMBOL_PX, h: SYMBOL_PX };

/** `box` is relative to the target, and must not hold it. */
export function leaderTo({ left, top, w, h }: Box): Segment | undefined {
  const [x, y] = [clamp(0, left, left + w), clamp(0, top, top + h)];
  const hidden = SYMBOL_PX / 2 / Math.sqrt(x * x + y * y);
  return hidden < 1 ? segment(x * hidden, y * hidden, x, y) : undefined;
}

function candidateOf(box: Box, index: number, isShort: boolean, symbols: Layout['symbols']): Candidate {
  const { left, top, w, h } = box;
  const gap = Math.hypot(clamp(0, left, left + w), clamp(0, top, top + h));
  // Where a label may cover a symbol, it may cover the stub of a leader beside that symbol too.
  const leader = symbols === 'cover' && gap <= RING_PX ? undefined : leaderTo(box);
  return { left, top, w, h, leader, extent: union(box, SYMBOL), index, gap, isShort };
}

/** A bit mask over the candidates of one set has this many 32-bit words. */
export const MASK_WORDS = 4;

/** A `RangeMasks` has at most about this many rows for each side, so that a huge label costs no more to set up. */
const MAX_ROWS = 512;

/** Finds which of a list of boxes overlap a rectangle, as a bit mask, by four table look-ups for every 32 boxes. */
export class RangeMasks {
  readonly #hull: Box;
  /** A row stands for 2 to this power of pixels, which is 1 px for all but huge labels. */
  readonly #shift: number;
  /** The rows for each of the four sides. */
  readonly #rows: number;
  /** For each row across and down the hull, the boxes that start by it, and those that end in it or later. */
  readonly #table: Int32Array;

  /** The boxes lie on whole pixels within `hull`. */
  constructor(boxes: Box[], hull: Box) {
    const shift = (this.#shift = Math.max(Math.ceil(Math.log2(Math.max(hull.w, hull.h) / MAX_ROWS)), 0));
    const length = (this.#rows = (Math.max(hull.w, hull.h) >> shift) + 1) * MASK_WORDS;
    this.#hull = hull;
    this.#table = new Int32Array(4 * length);
    const addSide = (side: number, step: 1 | -1, pixelOf: (box: Box) => number) => {
      const rows = this.#table.subarray(side * length, (side + 1) * length);
      boxes.forEach((box, i) => (rows[(pixelOf(box) >> shift) * MASK_WORDS + (i >> 5)] |= 1 << i));
      if (step > 0) for (let i = MASK_WORDS; i < length; i++) rows[i] |= rows[i - MASK_WORDS];
      else for (let i = length - MASK_WORDS - 1; i >= 0; i--) rows[i] |= rows[i + MASK_WORDS];
    };
    addSide(0, 1, ({ left }) => left - hull.left);
    addSide(1, -1, ({ left, w }) => left + w - hull.left - 1);
    addSide(2, 1, ({ top }) => top - hull.top);
    addSide(3, -1, ({ top, h }) => top + h - hull.top - 1);
  }

  /** Writes to `out` those of `among` that overlap the rectangle, and returns whether there are any. */
  overlapping(left: number, top: number, right: number, bottom: number, among: Int32Array, out: Int32Array): boolean {
    const { left: x, top: y, w, h } = this.#hull;
    if (right <= x || bottom <= y || left >= x + w || top >= y + h) return false;
    const shift = this.#shift;
    const rows = this.#rows;
    // Truncating is quicker than rounding, and at worst takes in a box that is within a row of the rectangle.
    const a = MASK_WORDS * (right >= x + w ? rows - 1 : (right - x) >> shift);
    const b = MASK_WORDS * (rows + (left <= x ? 0 : (left - x) >> shift));
    const c = MASK_WORDS * (2 * rows + (bottom >= y + h ? rows - 1 : (bottom - y) >> shift));
    const d = MASK_WORDS * (3 * rows + (top <= y ? 0 : (top - y) >> shift));
    const table = this.#table;
    return (
      ((out[0] = among[0] & table[a] & table[b] & table[c] & table[d]) |
        (out[1] = among[1] & table[a + 1] & table[b + 1] & table[c + 1] & table[d + 1]) |
        (out[2] = among[2] & table[a + 2] & table[b + 2] & table[c + 2] & table[d + 2]) |
        (out[3] = among[3] & table[a + 3] & table[b + 3] & table[c + 3] & table[d + 3])) !==
      0
    );
  }
}

/** The index of the lowest set bit of the mask's word number `word`. `bits &= bits - 1` clears that bit. */
export const lowestIndex = (word: number, bits: number) => 32 * word + 31 - Math.clz32(bits & -bits);

/** The candidates of one size of label. */
export class CandidateSet {
  readonly list: Candidate[];
  /** The bounds of all the candidates' extents. */
  readonly hull: Box;
  readonly all = new Int32Array(MASK_WORDS);
  /** The words of a mask that are in use. */
  readonly words: number;
  #tables: ReturnType<typeof tablesOf> | undefined;

  constructor(boxes: Box[], isShort: boolean, symbols: Layout['symbols']) {
    this.list = boxes.map((box, index) => candidateOf(box, index, isShort, symbols));
    this.hull = this.list.map(({ extent }) => extent).reduce(union);
    this.words = Math.ceil(boxes.length / 32);
    for (const { index } of this.list) this.all[index >> 5] |= 1 << index;
  }

  /** The tables are made when first needed, since a step may meet far more sizes than it has the budget to search. */
  get tables() {
    return (this.#tables ??= tablesOf(this));
  }
}

function tablesOf({ list, hull }: Pick<CandidateSet, 'list' | 'hull'>) {
  /** The two ends of each candidate's leader, as x1, y1, x2 and y2. They are NaN if it has none. */
  const leaders = new Float32Array(4 * list.length).fill(NaN);
  for (const { leader, index } of list)
    if (leader) leaders.set([leader.x1, leader.y1, leader.x2, leader.y2], 4 * index);
  const extents = list.map(({ extent }) => extent);
  return { boxes: new RangeMasks(list, hull), extents: new RangeMasks(extents, hull), leaders };
}

type Corner = [left: number, top: number];

/** Twelve places: the four corners, the middle of each side, and above and below flush with the target. */
function ring({ w, h }: Size, gap: number): Corner[] {
  const slant = Math.floor(gap / Math.SQRT2);
  const [right, left, above, below] = [gap, -gap - w, -gap - h, gap];
  // prettier-ignore
  return [
    [slant, -slant - h], [slant, slant], [-slant - w, -slant - h], [-slant - w, slant],
    [right, -h / 2], [left, -h / 2], [-w / 2, above], [-w / 2, below],
    [0, above], [0, below], [-w, above], [-w, below],
  ];
}

/** Twenty places, five along each side, which fit holes in a crowd that the ring misses. */
const tightRing = ({ w, h }: Size, gap: number) =>
  [0, 1, 0.5, 0.25, 0.75].flatMap((share): Corner[] => [
    [gap, (share - 1) * h],
    [-gap - w, (share - 1) * h],
    [-share * w, -gap - h],
    [-share * w, gap],
  ]);

/** The box lies beyond the leader's end: by its corner, or by the middle of a side if the leader is straight. */
const outerRing = ({ w, h }: Size, gap: number) =>
  Array.from({ length: OUTER.directions }, (_, i): Corner => {
    const angle = (2 * Math.PI * i) / OUTER.directions - Math.PI / 4;
    const [x, y] = [Math.cos(angle), Math.sin(angle)].map((share) => Math.trunc(gap * share));
    return [x + ((Math.sign(x) - 1) * w) / 2, y + ((Math.sign(y) - 1) * h) / 2];
  });

/** The boxes of every candidate of one size, on whole pixels. A longer leader only adds boxes at the end. */
export function candidateBoxes({ w, h }: Size, leader: number): Box[] {
  const size = { w: Math.ceil(w), h: Math.ceil(h) };
  const inner = Math.floor(Math.min(leader, RING_PX));
  const rings = Math.min(Math.ceil((Math.floor(leader) - inner) / RING_PX), OUTER.rings);
  const gaps = Array.from({ length: rings }, (_, i) => inner + ((leader - inner) * (i + 1)) / rings);
  return [
    ...ring(size, inner),
    ...tightRing(size, Math.min(inner, TIGHT_RING_PX)),
    ...gaps.flatMap((gap) => outerRing(size, gap)),
  ].map(([left, top]) => ({ left: Math.round(left) | 0, top: Math.round(top) | 0, w: size.w, h: size.h }));
}

/** A library's caller may bring new sizes for ever. One viewer's label rules can give 1,024, whole and short. */
const MAX_CACHED_SIZES = 1200;

const cachedSets = new Map<string, CandidateSet>();

/** All labels of a size share one set, whichever labeler they belong to, so that it stays in the processor's cache. */
export function candidateSetOf(
  size: Size,
  isShort: boolean,
  { leader, symbols }: Pick<Layout, 'leader' | 'symbols'>,
): CandidateSet {
  const key = `${Math.ceil(size.w)} ${Math.ceil(size.h)} ${isShort} ${leader} ${symbols}`;
  let set = cachedSets.get(key);
  if (!set) {
    set = new CandidateSet(candidateBoxes(size, leader), isShort, symbols);
    if (cachedSets.size >= MAX_CACHED_SIZES) cachedSets.clear();
    cachedSets.set(key, set);
  }
  return set;
}

/** The box of a pinned label is centred on its pin, or lies just far enough out that way to leave its target clear. */
export function pinnedBox(size: Size, { x, y }: { x: number; y: number }): Box {
  const [w, h] = [Math.ceil(size.w), Math.ceil(size.h)];
  const [towardsX, towardsY] = Math.hypot(x, y) < 1e-3 ? [0, -1] : [x, y];
  const clear = RING_PX / Math.SQRT2;
  const stretch = Math.max(Math.min((w / 2 + clear) / Math.abs(towardsX), (h / 2 + clear) / Math.abs(towardsY)), 1);
  return { left: Math.round(towardsX * stretch - w / 2), top: Math.round(towardsY * stretch - h / 2), w, h };
}
