/** Turns a step's changes of candidate into glides and fades, wherever those keep the mode's promises. */
import { type Box, overlap, translate, union } from '../geometry/box.ts';
import { type Candidate, type Footprint, leaderTo, SYMBOL } from './candidates.ts';
import { type CollisionIndex, firstConflictBetween } from './collision-index.ts';
import type { Label } from './label.ts';
import { FADE_S, GLIDE_S, type Placement } from './placement.ts';
import { STAY_PADDING_PX } from './repair.ts';

/** When more labels than this change at once, as after a zoom, the rest jump. */
const MAX_TRANSITIONS = 100;
/** They also jump once this much work has gone into looking for room. */
const BUDGET = 50_000;
/** The leader of a gliding label is checked at these shares of its way. */
const GLIDE_CHECKS = [0, 0.25, 0.5, 0.75, 1];

const plain = ({ left, top, w, h }: Box): Box => ({ left, top, w, h });

export class Transitions {
  readonly #index: CollisionIndex;
  /** The room that the fades and glides granted so far sweep. */
  readonly #granted: [Label, Footprint][] = [];
  /** A label that fades out counts against the cap until it has gone. */
  #freePlaces: number;
  readonly #limit: number;

  constructor(index: CollisionIndex) {
    [this.#index, this.#limit] = [index, index.work + BUDGET];
    const { maxLabels } = index.layout;
    this.#freePlaces =
      maxLabels === undefined ? Infinity : maxLabels - index.labels.filter((label) => label.candidate).length;
  }

  /** Returns how the label gets from the box `from`, where the viewer has it, to its candidate. */
  placement(label: Label, from: Box | undefined): Placement {
    const to = label.candidate;
    const short = to?.isShort || undefined;
    if (!from) return to ? { box: plain(to), short } : {};
    if (!to) {
      if (this.#freePlaces <= 0 || !this.#grant(label, from, from, FADE_S)) return {};
      this.#freePlaces--;
      return { from, short: label.placement.short };
    }
    const glides = canGlide(from, to) && this.#grant(label, from, to, GLIDE_S);
    return { box: plain(to), from: glides ? from : undefined, short };
  }

  #grant(label: Label, from: Box, to: Box, duration: number): boolean {
    const index = this.#index;
    if (index.layout.mode === 'all') return true;
    if (this.#granted.length >= MAX_TRANSITIONS || index.work > this.#limit) return false;
    const { commit } = index.window;
    const [swept, padding, until] = [union(from, to), STAY_PADDING_PX / 2, commit + duration];
    const [{ left, top, w, h }, extent] = [swept, union(swept, SYMBOL)];
    const hasLeader = label.committed?.leader ?? label.candidate?.leader;
    const footprints = (from === to ? [0] : GLIDE_CHECKS).map((share): Footprint => {
      const box = translate(from, share * (to.left - from.left), share * (to.top - from.top));
      return { left, top, w, h, leader: hasLeader && leaderTo(box), extent };
    });
    const isBlocked = (own: Footprint) =>
      index.firstConflict(label, own, until, padding, { ignoresEdge: true }) < until ||
      this.#granted.some(
        ([other, theirs]) =>
          index.motion.set(label.path, other.path, commit, until) &&
          firstConflictBetween(index.motion, own, theirs, padding) < until,
      );
    if (footprints.some(isBlocked)) return false;
    for (const footprint of footprints) this.#granted.push([label, footprint]);
    return true;
  }
}

/** A label glides only if it keeps its size, and its way stays off its own symbol. */
const canGlide = (from: Box, to: Candidate) => from.w === to.w && from.h === to.h && !overlap(union(from, to), SYMBOL);
