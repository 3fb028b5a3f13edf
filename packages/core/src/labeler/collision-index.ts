import type { Box } from '../geometry/box.ts';
import { clamp } from '../geometry/mercator.ts';
import { along, type Path, segmentAt, startOf } from '../geometry/path.ts';
import { RelativeMotion } from '../geometry/relative-motion.ts';
import type { Label } from './label.ts';
import { SYMBOL_PX } from './placement.ts';
import type { Slot } from './slots.ts';
import { FIRST_WORK_BUDGET, FORESEEN_ROOM_PX, MARGIN_PX, ROOM_TO_ENTER_PX, WORK_BUDGET } from './tuning.ts';
import type { Layout, StepWindow } from './window.ts';

export const SYMBOL: Slot = {
  left: -SYMBOL_PX / 2,
  top: -SYMBOL_PX / 2,
  w: SYMBOL_PX,
  h: SYMBOL_PX,
  gap: 0,
  awkwardness: 0,
};
/** What has to be on the screen for a target to be drawn: nothing, and the very edge will do. */
export const TARGET: Box = { left: 1, top: 1, w: -2, h: -2 };
const CELL_PX = 48;
/** Covers the room that any caller asks for around a box. */
const SLACK_PX = 2;
/** A target that sweeps further than this, or whose label is pinned, is checked against everything. */
const LONGEST_SWEEP_PX = 200;
/** The share of a label that the screen's edge may cut off when it takes a slot: about its padding and a letter. */
const MAX_CLIPPED_SHARE = 0.15;

/** Whether box `a` of one label and box `b` of another can meet within the horizon, judged by bounds alone. */
export const mayMeet = (label: Label, a: Box, other: Label, b: Box) =>
  label.minX + a.left - SLACK_PX < other.maxX + b.left + b.w &&
  other.minX + b.left - SLACK_PX < label.maxX + a.left + a.w &&
  label.minY + a.top - SLACK_PX < other.maxY + b.top + b.h &&
  other.minY + b.top - SLACK_PX < label.maxY + a.top + a.h;

/** The slots that this box of `other` may reach within the horizon, judged by bounds alone. */
export const mayBlock = (label: Label, other: Label, box: Box, room: number) =>
  label.slots.overlapping(
    other.minX - label.maxX + box.left - room,
    other.minY - label.maxY + box.top - room,
    other.maxX - label.minX + box.left + box.w + room,
    other.maxY - label.minY + box.top + box.h + room,
  );

/** One step's labels, indexed by where they are over the horizon. It answers who meets whom, and when. */
export class CollisionIndex {
  /** In the order of their cells, so that work on one label finds its neighbours still in the processor's cache. */
  readonly labels: Label[];
  /** How many neighbours have been found so far: the measure of a step's work. */
  work = 0;
  readonly budget: number;
  /** The room that a label needs around it to take a slot. */
  readonly room: number;
  readonly window: StepWindow;
  readonly settings: Layout;
  readonly encounter = new RelativeMotion();
  /** The path of what stands still on the screen, such as panels. */
  readonly still: Path;
  /** The share of the targets that the viewer has whose labels can be read. */
  readonly readable: number;
  /** Where each cell starts among the labels. A label is in the cell of its bounds' corner; the oversized come last. */
  readonly #cellStarts: Int32Array;
  readonly #columns: number;
  readonly #rows: number;
  /** By label: left, top, right and bottom of all that its slots sweep. */
  readonly #sweeps: Float32Array;
  /** How far from that corner any symbol or label can be. */
  readonly #reach = { left: 0, top: 0, right: 0, bottom: 0 };

  constructor(labels: Label[], window: StepWindow, settings: Layout) {
    [this.window, this.settings] = [window, settings];
    this.room = window.isForeseen ? FORESEEN_ROOM_PX : ROOM_TO_ENTER_PX;
    this.budget = window.layoutInvalidated ? FIRST_WORK_BUDGET : WORK_BUDGET;
    this.still = [window.commit, 0, 0, window.end, 0, 0];
    this.#columns = Math.ceil((settings.view.width + 2 * MARGIN_PX) / CELL_PX);
    this.#rows = Math.ceil((settings.view.height + 2 * MARGIN_PX) / CELL_PX);
    const oversized = this.#columns * this.#rows;
    const starts = (this.#cellStarts = new Int32Array(oversized + 1));
    const cells = new Int32Array(labels.length);
    const sweeps = new Float32Array(4 * labels.length);
    const reach = this.#reach;
    let [seen, readable] = [0, 0];
    for (let i = 0; i < labels.length; i++) {
      const label = labels[i];
      if (!label.isNew) seen++;
      if (!label.isNew && label.box && (settings.mode === 'declutter' || label.isFree)) readable++;
      bound(label, window.commit, window.end);
      const { minX, minY, maxX, maxY } = label;
      const { hull } = label.slots;
      // A pinned label's one slot lies to one side of its symbol.
      sweeps[4 * i] = minX + Math.min(hull.left, SYMBOL.left);
      sweeps[4 * i + 1] = minY + Math.min(hull.top, SYMBOL.top);
      sweeps[4 * i + 2] = maxX + Math.max(hull.left + hull.w, -SYMBOL.left);
      sweeps[4 * i + 3] = maxY + Math.max(hull.top + hull.h, -SYMBOL.top);
      const isOversized = label.isPinned || Math.max(maxX - minX, maxY - minY) > LONGEST_SWEEP_PX;
      starts[(cells[i] = isOversized ? oversized : this.#row(minY) * this.#columns + this.#column(minX))]++;
      if (isOversized) continue;
      reach.left = Math.max(reach.left, -hull.left);
      reach.top = Math.max(reach.top, -hull.top);
      reach.right = Math.max(reach.right, sweeps[4 * i + 2] - minX);
      reach.bottom = Math.max(reach.bottom, sweeps[4 * i + 3] - minY);
    }
    this.readable = readable / Math.max(seen, 1);

    for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    this.labels = labels.slice();
    this.#sweeps = new Float32Array(sweeps.length);
    for (let i = labels.length - 1; i >= 0; i--) {
      const index = (labels[i].index = --starts[cells[i]]);
      this.labels[index] = labels[i];
      for (let side = 0; side < 4; side++) this.#sweeps[4 * index + side] = sweeps[4 * i + side];
    }
  }

  #column(x: number): number {
    return clamp(Math.floor((x + MARGIN_PX) / CELL_PX), 0, this.#columns - 1);
  }

  #row(y: number): number {
    return clamp(Math.floor((y + MARGIN_PX) / CELL_PX), 0, this.#rows - 1);
  }

  /** The others whose symbol or label may meet this box of `label` within the horizon. */
  near(label: Label, box: Box): Label[] {
    const { labels } = this;
    const [reach, starts, sweeps] = [this.#reach, this.#cellStarts, this.#sweeps];
    const left = label.minX + box.left - SLACK_PX;
    const top = label.minY + box.top - SLACK_PX;
    const right = label.maxX + box.left + box.w + SLACK_PX;
    const bottom = label.maxY + box.top + box.h + SLACK_PX;
    const firstColumn = this.#column(left - reach.right);
    const lastColumn = this.#column(right + reach.left);
    const lastRow = this.#row(bottom + reach.top);
    const found: Label[] = [];
    // One turn more than there are rows, for the oversized.
    for (let row = this.#row(top - reach.bottom); row <= lastRow + 1; row++) {
      const start = row > lastRow ? starts[starts.length - 1] : starts[row * this.#columns + firstColumn];
      const end = row > lastRow ? labels.length : starts[row * this.#columns + lastColumn + 1];
      for (let i = start; i < end; i++)
        if (
          sweeps[4 * i] < right &&
          sweeps[4 * i + 2] > left &&
          sweeps[4 * i + 1] < bottom &&
          sweeps[4 * i + 3] > top &&
          i !== label.index
        )
          found.push(labels[i]);
    }
    this.work += found.length;
    return found;
  }

  /** Whether the target is there before the next step can give it a label. */
  isPresent(label: Label): boolean {
    return startOf(label.path) < this.window.nextCommit;
  }

  avoidsSymbols(label: Label): boolean {
    return this.settings.symbols === 'avoid' && !label.isPinned;
  }

  /** When this box of `label` first goes under a panel. A pinned one stays where the user put it. */
  coveredAt(label: Label, box: Box): number {
    let at = Infinity;
    if (label.isPinned) return at;
    for (const panel of this.settings.covered) {
      const isNear = label.minX + box.left < panel.left + panel.w && panel.left < label.maxX + box.left + box.w;
      if (isNear && this.encounter.set(label.path, this.still, this.window.commit, this.window.end))
        at = Math.min(at, this.encounter.firstOverlap(box, panel, 0));
    }
    return at;
  }

  /** The intervals in which all of this box of `label` is on the screen. */
  onScreen(label: Label, { left, top, w, h }: Box): [from: number, to: number][] {
    const { width, height } = this.settings.view;
    if (!this.encounter.set(this.still, label.path, this.window.commit, this.window.end)) return [];
    return this.encounter.intervalsInside(-left, -top, width - left - w, height - top - h);
  }

  /** The share of this box of `label` that is off the screen, half way along its course over the horizon. */
  clippedShare(label: Label, box: Box): number {
    return this.#clippedShareAt((label.minX + label.maxX) / 2, (label.minY + label.maxY) / 2, box);
  }

  /** The slots in which the label would be too cut to read now, as a mask. A target off the screen has none. */
  cutOffSlots({ x, y, slots }: Label): number {
    const { width, height } = this.settings.view;
    if (x < 0 || y < 0 || x > width || y > height || this.#clippedShareAt(x, y, slots.hull) < 1e-9) return 0;
    return slots.those((slot) => this.#clippedShareAt(x, y, slot) > MAX_CLIPPED_SHARE);
  }

  #clippedShareAt(x: number, y: number, { left, top, w, h }: Box): number {
    const { width, height } = this.settings.view;
    const across = clamp(x + left + w, 0, width) - clamp(x + left, 0, width);
    const down = clamp(y + top + h, 0, height) - clamp(y + top, 0, height);
    return 1 - (across * down) / (w * h);
  }
}

function bound(label: Label, from: number, to: number): void {
  const { path } = label;
  const first = segmentAt(path, from);
  const last = segmentAt(path, to);
  const x = (label.x = along(path, first, from, 1));
  const y = (label.y = along(path, first, from, 2));
  const endX = along(path, last, to, 1);
  const endY = along(path, last, to, 2);
  let minX = Math.min(x, endX);
  let maxX = Math.max(x, endX);
  let minY = Math.min(y, endY);
  let maxY = Math.max(y, endY);
  for (let i = first + 3; i <= last; i += 3) {
    minX = Math.min(minX, path[i + 1]);
    maxX = Math.max(maxX, path[i + 1]);
    minY = Math.min(minY, path[i + 2]);
    maxY = Math.max(maxY, path[i + 2]);
  }

  label.minX = minX;
  label.maxX = maxX;
  label.minY = minY;
  label.maxY = maxY;
}
