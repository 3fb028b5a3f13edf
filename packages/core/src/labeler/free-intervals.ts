import type { Box } from '../geometry/box.ts';
import { type CandidateSet, lowestIndex, MASK_WORDS, type RangeMasks, SYMBOL } from './candidates.ts';
import { type CollisionIndex, firstConflictBetween } from './collision-index.ts';
import { EVICTION_RATIO, type Label } from './label.ts';
import { AT, RECORD } from './sweep-table.ts';

/** Leaders are first tested against at most this many boxes. What that misses is found later, at a higher cost. */
const MAX_WALLS = 48;

export interface ScanRules {
  /** Candidates that cannot be held until this time are closed. */
  needed: number;
  padding: number;
  /** The scan gives up, with no candidate open, once the step's work is over this. */
  limit: number;
  ignoresEdge?: boolean;
  /** Tells which neighbours may be moved. A candidate then stays open if just one of those blocks it. */
  mayMove?: (other: Label) => boolean;
}

/**
 * Finds the free interval of every candidate in a set at once: the time from the commit to its first conflict. Bit
 * masks rule out most candidates of a crowded label before any interval is computed. One instance serves many scans.
 */
export class FreeIntervals {
  /** The candidates that are open, as a bit mask. The arrays below hold only for those, by index. */
  readonly open = new Int32Array(MASK_WORDS);
  readonly until = new Float64Array(32 * MASK_WORDS);
  /** The neighbour that must move first, if any. */
  readonly blockers = new Array<Label | undefined>(32 * MASK_WORDS).fill(undefined);
  /** The total weight of the labels that the candidate would evict. */
  readonly evicted = new Float64Array(32 * MASK_WORDS);
  /** The neighbours of the label, if any candidate is open. */
  neighbours: Label[] = [];
  readonly #index: CollisionIndex;
  readonly #hits = new Int32Array(MASK_WORDS);
  readonly #blockedOnce = new Int32Array(MASK_WORDS);
  /** Some of the neighbours' boxes that will not give way, each as its middle and half its width and height. */
  readonly #walls = new Float64Array(4 * MAX_WALLS);

  constructor(index: CollisionIndex) {
    this.#index = index;
  }

  /** Returns whether any candidate is open. */
  scan(label: Label, set: CandidateSet, scan: ScanRules): boolean {
    const index = this.#index;
    const count = index.findNeighbours(label, set.hull);
    this.open.set(set.all);
    index.motion.work += set.words * count;
    if (label.hasBegun && !this.#closeBlockedNow(label, set, count, scan)) return false;
    for (let word = 0; word < set.words; word++)
      for (let bits = this.open[word]; bits !== 0; bits &= bits - 1) {
        const i = lowestIndex(word, bits);
        this.until[i] = index.window.end;
        this.blockers[i] = undefined;
        this.evicted[i] = 0;
      }

    for (const obstacle of index.obstacles(label, set.hull))
      if (!(obstacle.isEdge && scan.ignoresEdge) && index.setMotionTo(label, obstacle))
        this.#limitByBox(set, obstacle.box, scan);
    const avoidsSymbols = index.avoidsSymbols(label);
    for (let n = 0; n < count && this.#isAnyOpen(); n++) {
      if (index.work > scan.limit) return false;
      const slot = index.sweeps.found[n];
      if (!this.#isInReach(label, set, slot, scan.padding)) continue;
      const other = index.labels[slot];
      if (!(avoidsSymbols || other.candidate)) continue;
      if (!index.motion.set(label.path, other.path, index.window.commit, index.window.end)) continue;
      if (avoidsSymbols) this.#limitByBox(set, SYMBOL, scan);
      this.#limitByLabel(label, set, other, scan);
    }
    if (!this.#isAnyOpen()) return false;
    this.neighbours = index.labelsFound(count);
    return true;
  }

  #isAnyOpen(): boolean {
    const { open } = this;
    return (open[0] | open[1] | open[2] | open[3]) !== 0;
  }

  /** Closes the candidates that are blocked already at the commit time, and returns whether any is left. */
  #closeBlockedNow(label: Label, set: CandidateSet, count: number, { padding, mayMove }: ScanRules): boolean {
    const { open } = this;
    const { boxes } = set.tables;
    const { records, found } = this.#index.sweeps;
    const hits = this.#hits;
    const once = this.#blockedOnce;
    once[0] = once[1] = once[2] = once[3] = 0;
    const avoidsSymbols = this.#index.avoidsSymbols(label);
    const reach = SYMBOL.w / 2 + padding;
    const evictable = Math.fround(label.weight / EVICTION_RATIO);
    const { x: ownX, y: ownY } = label;
    const walls = this.#walls;
    let wallsEnd = 0;
    for (let n = 0; n < count; n++) {
      const at = RECORD * found[n];
      const x = records[at + AT.x] - ownX;
      const y = records[at + AT.y] - ownY;
      if (Number.isNaN(x)) continue;
      if (
        avoidsSymbols &&
        boxes.overlapping(x - reach, y - reach, x + reach, y + reach, open, hits) &&
        !this.#close(hits)
      )
        return false;
      const left = records[at + AT.box] - ownX;
      if (Number.isNaN(left) || records[at + AT.weight] <= evictable) continue;
      const top = records[at + AT.box + 1] - ownY;
      const right = records[at + AT.box + 2] - ownX;
      const bottom = records[at + AT.box + 3] - ownY;
      const isMovable = mayMove?.(this.#index.labels[found[n]]);
      if (!isMovable && wallsEnd < walls.length) {
        walls[wallsEnd++] = (left + right) / 2;
        walls[wallsEnd++] = (top + bottom) / 2;
        walls[wallsEnd++] = (right - left) / 2;
        walls[wallsEnd++] = (bottom - top) / 2;
      }
      if (!boxes.overlapping(left - padding, top - padding, right + padding, bottom + padding, open, hits)) continue;
      if (isMovable)
        for (let word = 0; word < MASK_WORDS; word++) {
          const again = hits[word] & once[word];
          once[word] |= hits[word];
          hits[word] = again;
        }
      if (!this.#close(hits)) return false;
    }
    this.#closePiercing(set, wallsEnd);
    return this.#isAnyOpen();
  }

  /** Returns whether any candidate is left. */
  #close(hits: Int32Array): boolean {
    const { open } = this;
    return ((open[0] &= ~hits[0]) | (open[1] &= ~hits[1]) | (open[2] &= ~hits[2]) | (open[3] &= ~hits[3])) !== 0;
  }

  /** Closes the candidates whose leaders pass through a wall, by the three axes that could separate the two. */
  #closePiercing({ tables: { leaders }, words }: CandidateSet, wallsEnd: number): void {
    const walls = this.#walls;
    for (let word = 0; word < words; word++)
      for (let bits = this.open[word]; bits !== 0; bits &= bits - 1) {
        const i = lowestIndex(word, bits);
        const halfX = (leaders[4 * i + 2] - leaders[4 * i]) / 2;
        const halfY = (leaders[4 * i + 3] - leaders[4 * i + 1]) / 2;
        const middleX = leaders[4 * i] + halfX;
        const middleY = leaders[4 * i + 1] + halfY;
        const spanX = Math.abs(halfX);
        const spanY = Math.abs(halfY);
        let pierces = 0;
        for (let at = 0; at < wallsEnd && pierces === 0; at += 4) {
          const x = walls[at] - middleX;
          const y = walls[at + 1] - middleY;
          pierces =
            +(Math.abs(x) < walls[at + 2] + spanX) &
            +(Math.abs(y) < walls[at + 3] + spanY) &
            +(Math.abs(x * halfY - y * halfX) < walls[at + 2] * spanY + walls[at + 3] * spanX);
        }
        this.open[word] &= ~(pierces << i);
      }
  }

  /** Returns whether the neighbour might overlap an open candidate, judging only by the bounds of the two paths. */
  #isInReach(label: Label, { tables: { extents } }: CandidateSet, slot: number, padding: number): boolean {
    const { records } = this.#index.sweeps;
    const at = RECORD * slot + AT.sweep;
    return extents.overlapping(
      records[at] - label.maxX - padding,
      records[at + 1] - label.maxY - padding,
      records[at + 2] - label.minX + padding,
      records[at + 3] - label.minY + padding,
      this.open,
      this.#hits,
    );
  }

  #findHits(masks: RangeMasks, { left, top, w, h }: Box, padding: number): boolean {
    const { minX, minY, maxX, maxY } = this.#index.motion;
    return masks.overlapping(
      minX + left - padding,
      minY + top - padding,
      maxX + left + w + padding,
      maxY + top + h + padding,
      this.open,
      this.#hits,
    );
  }

  #limitByBox(set: CandidateSet, box: Box, { needed, padding }: ScanRules): void {
    if (!this.#findHits(set.tables.boxes, box, padding)) return;
    for (let word = 0; word < set.words; word++)
      for (let bits = this.#hits[word]; bits !== 0; bits &= bits - 1) {
        const i = lowestIndex(word, bits);
        const time = this.#index.motion.firstOverlap(set.list[i], box, padding);
        if (time < needed) this.open[word] &= ~(1 << i);
        else if (time < this.until[i]) this.until[i] = time;
      }
  }

  #limitByLabel(label: Label, set: CandidateSet, other: Label, { needed, padding, mayMove }: ScanRules): void {
    const theirs = other.candidate;
    if (!theirs || !this.#findHits(set.tables.extents, theirs.extent, padding)) return;
    const isEvicted = label.evicts(other);
    for (let word = 0; word < set.words; word++)
      for (let bits = this.#hits[word]; bits !== 0; bits &= bits - 1) {
        const i = lowestIndex(word, bits);
        const time = firstConflictBetween(this.#index.motion, set.list[i], theirs, padding, needed);
        if (time === Infinity) continue;
        if (isEvicted) this.evicted[i] += other.weight;
        else if (time >= needed) this.until[i] = Math.min(this.until[i], time);
        else if (!this.blockers[i] && mayMove?.(other)) this.blockers[i] = other;
        else this.open[word] &= ~(1 << i);
      }
  }
}
