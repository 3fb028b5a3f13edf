import type { Box } from '../geometry/box.ts';
import { Encounter } from '../geometry/encounter.ts';
import { clamp } from '../geometry/mercator.ts';
import { type Path, pointAt, startOf } from '../geometry/path.ts';
import type { Settings } from '../plan/settings.ts';
import { SYMBOL_PX } from '../plan/update.ts';
import type { Label } from './label.ts';
import type { Slot } from './slots.ts';
import { MARGIN_PX } from './tuning.ts';
import type { Window } from './window.ts';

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

/** When box `a`, on an encounter's first path, first comes within `room` of box `b` on its second. */
export const firstClash = (encounter: Encounter, a: Box, b: Box, room: number) =>
  encounter.firstInside(
    a.left - b.left - b.w - room,
    a.top - b.top - b.h - room,
    a.left + a.w - b.left + room,
    a.top + a.h - b.top + room,
  );

/** Whether box `a` of one label and box `b` of another can meet within the horizon, judged by bounds alone. */
export const mayMeet = (label: Label, a: Box, other: Label, b: Box) =>
  label.minX + a.left - SLACK_PX < other.maxX + b.left + b.w &&
  other.minX + b.left - SLACK_PX < label.maxX + a.left + a.w &&
  label.minY + a.top - SLACK_PX < other.maxY + b.top + b.h &&
  other.minY + b.top - SLACK_PX < label.maxY + a.top + a.h;

/** One step's labels, indexed by where they are over the horizon. It answers who meets whom, and when. */
export class Field {
  readonly labels: Label[];
  readonly window: Window;
  readonly settings: Settings;
  readonly encounter = new Encounter();
  /** The path of what stands still on the screen, such as panels. */
  readonly still: Path;
  /** The share of the targets that the viewer has whose labels can be read. */
  readonly readable: number;
  /** Labels sorted by the cell of their bounds' corner, and where each cell starts among them. */
  readonly #sorted: Label[];
  readonly #cellStarts: Int32Array;
  readonly #columns: number;
  readonly #rows: number;
  readonly #oversized: Label[] = [];
  /** How far from that corner any symbol or label can be. */
  readonly #reach = { left: 0, top: 0, right: 0, bottom: 0 };

  constructor(labels: Label[], window: Window, settings: Settings) {
    [this.labels, this.window, this.settings] = [labels, window, settings];
    this.still = [window.commit, 0, 0, window.end, 0, 0];
    const seen = labels.filter((label) => !label.isNew);
    this.readable =
      seen.filter((label) => label.box && (settings.mode === 'declutter' || label.isFree)).length /
      Math.max(seen.length, 1);
    this.#columns = Math.ceil((settings.view.width + 2 * MARGIN_PX) / CELL_PX);
    this.#rows = Math.ceil((settings.view.height + 2 * MARGIN_PX) / CELL_PX);
    const starts = (this.#cellStarts = new Int32Array(this.#columns * this.#rows + 1));
    const cells = new Int32Array(labels.length);
    const reach = this.#reach;
    for (let i = 0; i < labels.length; i++) {
      const label = labels[i];
      label.index = i;
      bound(label, window.commit, window.end);
      if (label.isPinned || Math.max(label.maxX - label.minX, label.maxY - label.minY) > LONGEST_SWEEP_PX) {
        this.#oversized.push(label);
        cells[i] = -1;
        continue;
      }
      const { hull } = label.slots;
      reach.left = Math.max(reach.left, -hull.left);
      reach.top = Math.max(reach.top, -hull.top);
      reach.right = Math.max(reach.right, label.maxX - label.minX + hull.left + hull.w);
      reach.bottom = Math.max(reach.bottom, label.maxY - label.minY + hull.top + hull.h);
      starts[(cells[i] = this.#row(label.minY) * this.#columns + this.#column(label.minX))]++;
    }
    for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    this.#sorted = labels.slice();
    for (let i = labels.length - 1; i >= 0; i--) if (cells[i] >= 0) this.#sorted[--starts[cells[i]]] = labels[i];
  }

  #column(x: number): number {
    return clamp(Math.floor((x + MARGIN_PX) / CELL_PX), 0, this.#columns - 1);
  }

  #row(y: number): number {
    return clamp(Math.floor((y + MARGIN_PX) / CELL_PX), 0, this.#rows - 1);
  }

  /** The others whose symbol or label may meet this box of `label` within the horizon. */
  near(label: Label, box: Box): Label[] {
    const found: Label[] = [];
    const [reach, starts, sorted] = [this.#reach, this.#cellStarts, this.#sorted];
    const firstColumn = this.#column(label.minX + box.left - reach.right - SLACK_PX);
    const lastColumn = this.#column(label.maxX + box.left + box.w + reach.left + SLACK_PX);
    const lastRow = this.#row(label.maxY + box.top + box.h + reach.top + SLACK_PX);
    for (let row = this.#row(label.minY + box.top - reach.bottom - SLACK_PX); row <= lastRow; row++) {
      const end = starts[row * this.#columns + lastColumn + 1];
      for (let i = starts[row * this.#columns + firstColumn]; i < end; i++)
        if (sorted[i] !== label && mayMeet(label, box, sorted[i], sorted[i].slots.hull)) found.push(sorted[i]);
    }
    for (const other of this.#oversized) if (other !== label) found.push(other);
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
        at = Math.min(at, firstClash(this.encounter, box, panel, 0));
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
  clippedShare(label: Label, { left, top, w, h }: Box): number {
    const { width, height } = this.settings.view;
    const x = (label.minX + label.maxX) / 2 + left;
    const y = (label.minY + label.maxY) / 2 + top;
    return (
      1 - ((clamp(x + w, 0, width) - clamp(x, 0, width)) * (clamp(y + h, 0, height) - clamp(y, 0, height))) / (w * h)
    );
  }
}

function bound(label: Label, from: number, to: number): void {
  const { path } = label;
  const start = pointAt(path, from);
  const end = pointAt(path, to);
  let minX = Math.min(start[0], end[0]);
  let maxX = Math.max(start[0], end[0]);
  let minY = Math.min(start[1], end[1]);
  let maxY = Math.max(start[1], end[1]);
  for (let i = 3; i < path.length && path[i] < to; i += 3) {
    if (path[i] <= from) continue;
    minX = Math.min(minX, path[i + 1]);
    maxX = Math.max(maxX, path[i + 1]);
    minY = Math.min(minY, path[i + 2]);
    maxY = Math.max(maxY, path[i + 2]);
  }
  label.x = start[0];
  label.y = start[1];
  label.minX = minX;
  label.maxX = maxX;
  label.minY = minY;
  label.maxY = maxY;
}
