import type { Box } from '../geometry/box.ts';
import { startOf } from '../geometry/path.ts';
import { type CandidateSet, lowestIndex, MASK_WORDS, SYMBOL } from './candidates.ts';
import { type CollisionIndex, firstConflictBetween } from './collision-index.ts';
import type { Label } from './label.ts';

export interface ScanRules {
  /** Candidates that cannot be held until this time are closed. */
  needed: number;
  padding: number;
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
  neighbours: Label[] = [];
  readonly #index: CollisionIndex;
  readonly #hits = new Int32Array(MASK_WORDS);
  readonly #blockedOnce = new Int32Array(MASK_WORDS);

  constructor(index: CollisionIndex) {
    this.#index = index;
  }

  /** Returns whether any candidate is open. */
  scan(label: Label, set: CandidateSet, scan: ScanRules): boolean {
    const index = this.#index;
    this.neighbours = index.neighbours(label, set.hull);
    this.open.set(set.all);
    index.motion.work += set.boxes.words * this.neighbours.length;
    if (startOf(label.path) <= index.window.commit && !this.#closeBlockedNow(label, set, scan)) return false;
    this.until.fill(index.window.end);
    this.blockers.fill(undefined);
    this.evicted.fill(0);

    for (const obstacle of index.obstacles(label, set.hull))
      if (!(obstacle.isEdge && scan.ignoresEdge) && index.setMotionTo(label, obstacle))
        this.#limitByBox(set, obstacle.box, scan);
    const avoidsSymbols = index.avoidsSymbols(label);
    for (const other of this.neighbours) {
      if (!(avoidsSymbols || other.candidate) || !this.#isInReach(label, set, other, scan.padding)) continue;
      if (!index.motion.set(label.path, other.path, index.window.commit, index.window.end)) continue;
      if (avoidsSymbols) this.#limitByBox(set, SYMBOL, scan);
      this.#limitByLabel(label, set, other, scan);
    }
    return this.open.some((bits) => bits !== 0);
  }

  /** Closes the candidates whose boxes are taken already at the commit time, and returns whether any is left. */
  #closeBlockedNow(label: Label, { boxes }: CandidateSet, { padding, mayMove }: ScanRules): boolean {
    const { open } = this;
    const [hits, once] = [this.#hits, this.#blockedOnce.fill(0)];
    const avoidsSymbols = this.#index.avoidsSymbols(label);
    const { commit } = this.#index.window;
    const reach = SYMBOL.w / 2 + padding;
    let any = 1;
    for (let n = 0; n < this.neighbours.length && any !== 0; n++) {
      const other = this.neighbours[n];
      if (startOf(other.path) > commit) continue;
      const x = other.x - label.x;
      const y = other.y - label.y;
      if (avoidsSymbols && boxes.overlapping(x - reach, y - reach, x + reach, y + reach, open, hits))
        for (let word = 0; word < boxes.words; word++) open[word] &= ~hits[word];
      const box = other.candidate;
      if (!box || label.evicts(other)) continue;
      const left = x + box.left - padding;
      const top = y + box.top - padding;
      if (!boxes.overlapping(left, top, left + box.w + 2 * padding, top + box.h + 2 * padding, open, hits)) continue;
      const isMovable = mayMove?.(other);
      any = 0;
      for (let word = 0; word < boxes.words; word++) {
        any |= open[word] &= ~(isMovable ? hits[word] & once[word] : hits[word]);
        once[word] |= hits[word];
      }
    }
    return any !== 0;
  }

  /** Returns whether the neighbour might overlap an open candidate, judging only by the bounds of the two paths. */
  #isInReach(label: Label, { extents }: CandidateSet, other: Label, padding: number): boolean {
    const { left, top, w, h } = other.candidate ? other.candidate.extent : SYMBOL;
    return extents.overlapping(
      other.minX - label.maxX + left - padding,
      other.minY - label.maxY + top - padding,
      other.maxX - label.minX + left + w + padding,
      other.maxY - label.minY + top + h + padding,
      this.open,
      this.#hits,
    );
  }

  #findHits(masks: CandidateSet['boxes'], { left, top, w, h }: Box, padding: number): boolean {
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
    if (!this.#findHits(set.boxes, box, padding)) return;
    for (let word = 0; word < set.boxes.words; word++)
      for (let bits = this.#hits[word]; bits !== 0; bits &= bits - 1) {
        const i = lowestIndex(word, bits);
        const time = this.#index.motion.firstOverlap(set.list[i], box, padding);
        if (time < needed) this.open[word] &= ~(1 << i);
        else if (time < this.until[i]) this.until[i] = time;
      }
  }

  #limitByLabel(label: Label, set: CandidateSet, other: Label, { needed, padding, mayMove }: ScanRules): void {
    const theirs = other.candidate;
    if (!theirs || !this.#findHits(set.extents, theirs.extent, padding)) return;
    const isEvicted = label.evicts(other);
    for (let word = 0; word < set.boxes.words; word++)
      for (let bits = this.#hits[word]; bits !== 0; bits &= bits - 1) {
        const i = lowestIndex(word, bits);
        const time = firstConflictBetween(this.#index.motion, set.list[i], theirs, padding);
        if (time === Infinity) continue;
        if (isEvicted) this.evicted[i] += other.weight;
        else if (time >= needed) this.until[i] = Math.min(this.until[i], time);
        else if (!this.blockers[i] && mayMove?.(other)) this.blockers[i] = other;
        else this.open[word] &= ~(1 << i);
      }
  }
}
