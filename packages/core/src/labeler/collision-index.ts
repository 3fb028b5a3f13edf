import { type Box, overlap } from '../geometry/box.ts';
import { along, endOf, type Path, segmentAt, startOf } from '../geometry/path.ts';
import { RelativeMotion } from '../geometry/relative-motion.ts';
import { type Candidate, type Footprint, SYMBOL } from './candidates.ts';
import type { Label } from './label.ts';
import { AT, SweepTable } from './sweep-table.ts';
import type { Layout, StepWindow } from './window.ts';

/** Queries reach this much further than asked, which covers any padding. */
const QUERY_SLACK_PX = 2;
/** The boxes that stand for the outside of the screen are this thick. */
const FAR_PX = 1e6;
/** A target is drawn while this box around it overlaps the screen, so the screen's very edge will do. */
const POINT: Box = { left: -1e-6, top: -1e-6, w: 2e-6, h: 2e-6 };

/** A box that stands still on the screen, and that a label must keep off between two times. */
export interface Obstacle {
  box: Box;
  from: number;
  to: number;
  isEdge: boolean;
}

const NO_OBSTACLES: Obstacle[] = [];

/** Holds the labels by the room that they sweep over the horizon, and finds their presence and conflict intervals. */
export class CollisionIndex {
  labels: Label[] = [];
  layout!: Layout;
  window!: StepWindow;
  readonly motion = new RelativeMotion();
  /** The label whose box or leader caused the conflict that `firstConflict` found last. */
  blocker: Label | undefined;
  readonly sweeps = new SweepTable();
  /** The path of what stands still on the screen. */
  #still: Path = [];

  /** The neighbours found and the intervals computed in this step stand in for time, alike on every machine. */
  get work(): number {
    return this.motion.work;
  }

  /** Begins a step. Nothing is kept from the last. */
  update(labels: Label[], layout: Layout, window: StepWindow): void {
    [this.labels, this.layout, this.window, this.motion.work] = [labels, layout, window, 0];
    this.#still = [window.commit, 0, 0, window.end, 0, 0];
    for (let slot = 0; slot < labels.length; slot++) {
      labels[slot].slot = slot;
      measureSweep(labels[slot], window);
    }
    this.sweeps.fill(labels, layout.width, layout.height);
  }

  /** Gives the label a candidate, or hides it. */
  place(label: Label, candidate: Candidate | undefined): void {
    label.candidate = candidate;
    this.sweeps.update(label);
  }

  /** Returns the room that a box of the label may sweep before `until`. */
  #areaOf(label: Label, box: Box, until: number): Box {
    if (until > this.window.validUntil) return sweepOf(label, box, QUERY_SLACK_PX);
    const reach = label.drift + QUERY_SLACK_PX;
    return {
      left: label.x + box.left - reach,
      top: label.y + box.top - reach,
      w: box.w + 2 * reach,
      h: box.h + 2 * reach,
    };
  }

  /** Returns the other labels whose symbol, box or leader may meet this box of `label` before `until`. */
  neighbours(label: Label, box: Box, until = this.window.end): Label[] {
    return this.labelsFound(this.findNeighbours(label, box, until));
  }

  /** Lists the slots of those labels in `sweeps.found`, and returns their number. */
  findNeighbours(label: Label, box: Box, until = this.window.end): number {
    const { left, top, w, h } = this.#areaOf(label, box, until);
    const which = until <= this.window.validUntil ? AT.soon : AT.sweep;
    const count = this.sweeps.find(left, top, left + w, top + h, which, label.slot);
    this.motion.work += 1 + count + ((this.sweeps.tested - count) >> 5);
    return count;
  }

  labelsFound(count: number): Label[] {
    const labels: Label[] = [];
    for (let i = 0; i < count; i++) labels.push(this.labels[this.sweeps.found[i]]);
    return labels;
  }

  /** Whether the target is there before the next step could give it a label. */
  isPresent(label: Label): boolean {
    return startOf(label.path) < this.window.nextCommit;
  }

  /** Returns the intervals in which the target is on the screen. */
  presence(label: Label): [from: number, to: number][] {
    const [{ commit, end }, { width, height }] = [this.window, this.layout];
    if (label.minX >= 0 && label.minY >= 0 && label.maxX <= width && label.maxY <= height)
      return [[Math.max(commit, startOf(label.path)), Math.min(end, endOf(label.path))]];
    if (!this.motion.set(label.path, this.#still, commit, end)) return [];
    return this.motion.overlapIntervals(POINT, { left: 0, top: 0, w: width, h: height }, 0);
  }

  /** A pinned label stays where the user put it, whatever symbols are there. */
  avoidsSymbols(label: Label): boolean {
    return this.layout.symbols === 'avoid' && !label.pin;
  }

  /** Returns the panels, and the outsides of the screen's edges, that this box of `label` may meet. */
  obstacles(label: Label, box: Box, until = this.window.end): Obstacle[] {
    const { width, height, covered } = this.layout;
    const sweep = this.#areaOf(label, box, until);
    const isInside = sweep.left > 0 && sweep.top > 0 && sweep.left + sweep.w < width && sweep.top + sweep.h < height;
    let isClear = isInside;
    for (let i = 0; i < covered.length && isClear; i++) isClear = !overlap(sweep, covered[i]);
    if (isClear || label.pin) return NO_OBSTACLES;
    const near = (other: Box) => overlap(sweep, other);
    const { commit, end } = this.window;
    const obstacles = covered.filter(near).map((panel) => ({ box: panel, from: commit, to: end, isEdge: false }));
    if (isInside) return obstacles;
    const outside = [
      { left: -FAR_PX, top: -FAR_PX, w: FAR_PX, h: 2 * FAR_PX },
      { left: -FAR_PX, top: -FAR_PX, w: 2 * FAR_PX, h: FAR_PX },
      { left: width, top: -FAR_PX, w: FAR_PX, h: 2 * FAR_PX },
      { left: -FAR_PX, top: height, w: 2 * FAR_PX, h: FAR_PX },
    ].filter(near);
    // A label is drawn only while its target is on the screen, so only then can the edge cut it.
    for (const [from, to] of this.presence(label))
      for (const edge of outside) obstacles.push({ box: edge, from, to, isEdge: true });
    return obstacles;
  }

  /** Sets `motion` to an obstacle's motion as seen from the label. Returns false if the two never meet in time. */
  setMotionTo(label: Label, { from, to }: Obstacle): boolean {
    return this.motion.set(label.path, this.#still, from, to);
  }

  /**
   * Returns the time of the first conflict of one of the label's footprints, or `until` if there is none before.
   * It also sets `blocker`.
   */
  firstConflict(label: Label, own: Footprint, until: number, padding: number, rules: ConflictRules = {}): number {
    const { motion } = this;
    const avoidsSymbols = this.avoidsSymbols(label);
    let first = until;
    this.blocker = undefined;
    for (const obstacle of rules.ignoresEdge && this.window.pan === 'moving'
      ? NO_OBSTACLES
      : this.obstacles(label, own, until))
      if (!(obstacle.isEdge && rules.ignoresEdge) && this.setMotionTo(label, obstacle))
        first = Math.min(first, motion.firstOverlap(own, obstacle.box, padding));
    for (let i = 0, count = this.findNeighbours(label, own.extent, until); i < count; i++) {
      const other = this.labels[this.sweeps.found[i]];
      const theirs = rules.ignoresEvicted && label.evicts(other) ? undefined : other.candidate;
      if (!(theirs || avoidsSymbols) || !motion.set(label.path, other.path, this.window.commit, until)) continue;
      const byLabel = theirs ? firstConflictBetween(motion, own, theirs, padding) : Infinity;
      if (byLabel < first) this.blocker = other;
      first = Math.min(first, byLabel);
      const bySymbol = avoidsSymbols ? motion.firstOverlap(own, SYMBOL, padding) : Infinity;
      if (bySymbol <= first) this.blocker = undefined;
      first = Math.min(first, bySymbol);
    }
    return first;
  }
}

interface ConflictRules {
  /** During a pan this goes for panels too. */
  ignoresEdge?: boolean;
  /** Whether labels that the label evicts are taken to be out of the way. */
  ignoresEvicted?: boolean;
}

/** Sets each test by which two footprints conflict in turn: boxes overlap, a leader pierces a box, or leaders cross. */
export function setConflictTest(motion: RelativeMotion, test: number, a: Footprint, b: Footprint, padding: number) {
  if (test === 0) return motion.setOverlapTest(a, b, padding);
  if (test === 1) return !!a.leader && motion.setPierceTest(a.leader, 'a', b, padding);
  if (test === 2) return !!b.leader && motion.setPierceTest(b.leader, 'b', a, padding);
  return !!a.leader && !!b.leader && motion.setCrossingTest(a.leader, b.leader, padding);
}

export const CONFLICT_TESTS = 4;

/**
 * Returns the time at which two footprints on the paths of `motion` first conflict, or Infinity.
 * Any conflict before `soonEnough` will do.
 */
export function firstConflictBetween(
  motion: RelativeMotion,
  a: Footprint,
  b: Footprint,
  padding: number,
  soonEnough = -Infinity,
): number {
  if (!motion.setOverlapTest(a.extent, b.extent, padding)) return Infinity;
  let first = Infinity;
  for (let test = 0; test < CONFLICT_TESTS && first >= soonEnough; test++)
    if (setConflictTest(motion, test, a, b, padding)) first = Math.min(first, motion.first());
  return first;
}

/** The room that a box of the label sweeps over the horizon, grown by `slack` on each side. */
const sweepOf = ({ minX, minY, maxX, maxY }: Label, { left, top, w, h }: Box, slack: number): Box => ({
  left: minX + left - slack,
  top: minY + top - slack,
  w: maxX - minX + w + 2 * slack,
  h: maxY - minY + h + 2 * slack,
});

function measureSweep(label: Label, { commit, validUntil, end }: StepWindow): void {
  const { path } = label;
  let i = segmentAt(path, commit);
  label.hasBegun = startOf(path) <= commit;
  label.x = label.minX = label.maxX = along(path, i, commit, 1);
  label.y = label.minY = label.maxY = along(path, i, commit, 2);
  for (let time = validUntil; ; time = end) {
    for (; i + 6 < path.length && path[i + 3] <= time; i += 3) extend(label, path[i + 4], path[i + 5]);
    extend(label, along(path, i, time, 1), along(path, i, time, 2));
    if (time === end) return;
    label.vx = (along(path, i, time, 1) - label.x) / (time - commit);
    label.vy = (along(path, i, time, 2) - label.y) / (time - commit);
    label.drift = Math.max(label.x - label.minX, label.maxX - label.x, label.y - label.minY, label.maxY - label.y);
  }
}

function extend(label: Label, x: number, y: number): void {
  if (x < label.minX) label.minX = x;
  if (x > label.maxX) label.maxX = x;
  if (y < label.minY) label.minY = y;
  if (y > label.maxY) label.maxY = y;
}
