/**
 * A stable panorama layout for moving sites. MaxWeight assigns the rows now and then. Positions along the rows are
 * computed for every frame, so that no frame has an overlap or a leader that crosses a label.
 */
import { sequenceOf } from '../algorithms/panorama/candidates.ts';
import { maxWeight } from '../algorithms/panorama/max-weight.ts';
import { distanceOf, type RowAssignment, type Site, StepBudget, toleranceOf } from '../algorithms/panorama/problem.ts';
import { canSlide, L2_NORM, slide } from '../algorithms/panorama/slide.ts';
import { clamp } from '../geometry/mercator.ts';
import { FADE_S } from '../labeler/placement.ts';
import { type LiveSite, onScreenShare, rowValuesOf } from './row-values.ts';

/** Rows are chosen again this often, in seconds, and at once when a label runs out of room. */
const REASSIGN_S = 1;
/** A new site brings the next assignment forward to this many seconds. A pan adds one at every frame. */
const REASSIGN_FOR_NEW_SITE_S = 0.09;
/** A new label waits this long, in seconds, in which its neighbours slide aside at this many pixels a second. */
const ENTRY_S = 0.25;
const SLIDE_PX_PER_S = 400;
/** At most this many hidden labels are considered at a time, which bounds the work in any traffic. */
const MAX_CANDIDATES = 32;
/** With no gap, a label and a leader may touch, so both labels can stay when two sites pass each other. */
const GAP = 0;

interface LiveLabel<Of extends LiveSite = LiveSite> {
  site: Of;
  row: number;
  left: number;
  opacity: number;
}

interface RowState {
  row: number;
  /** The offset is the distance from the label's centre to its leader. It is undefined until the label shows. */
  offset: number | undefined;
  /** The label starts to fade in at this time. */
  since: number;
}

type Entry<Of> = Site & { source: Of; state: RowState | undefined };

const NO_ALTERNATIVES = [0];

export class LiveLayout {
  #states = new Map<string, RowState>();
  #known = new Set<string>();
  #time = -Infinity;
  #assignedAt = -Infinity;
  #rounds = 0;

  /** Lays out the labels at `time`, in seconds of watching. With a `period`, the picture is a ring of that length. */
  advance<Of extends LiveSite>(time: number, sites: readonly Of[], rows: number, period?: number): LiveLabel<Of>[] {
    const rules = { gap: GAP, period };
    const entries = sites.map((source): Entry<Of> => {
      const { id, x, w, weight } = source;
      return { x, w, weight, required: false, offsets: NO_ALTERNATIVES, source, state: this.#states.get(id) };
    });
    entries.sort((a, b) => a.x - b.x || (a.source.id < b.source.id ? -1 : 1));
    const tolerance = toleranceOf(entries, period);

    let assignments = assignmentsOf(entries);
    const hasNewSite = sites.some(({ id }) => !this.#known.has(id));
    const isDue = Math.abs(time - this.#assignedAt) >= (hasNewSite ? REASSIGN_FOR_NEW_SITE_S : REASSIGN_S);
    if (isDue || assignments.some(({ row }) => row >= rows) || !canSlide(assignments, rules, tolerance)) {
      this.#assignRows(time, entries, rows, period);
      assignments = assignmentsOf(entries);
    }
    this.#states = new Map(assignments.map(({ site }) => [site.source.id, site.state]));

    const step = SLIDE_PX_PER_S * Math.abs(time - this.#time);
    this.#time = time;
    const centred = assignments.map(({ x, site }) => x - site.w / 2);
    const goals = slide(assignments, rules, centred, L2_NORM);
    const preferred = assignments.map(({ site: { state } }, i) => {
      const before = state.offset === undefined ? goals[i] : centred[i] - state.offset;
      return clamp(goals[i], before - step, before + step);
    });
    // A new label waits only for those within its reach to make way.
    const sliding = assignments.filter((_, i) => preferred[i] !== goals[i]);
    for (const { site } of assignments) {
      const mustWait = sliding.some((other) => distanceOf(other, site, period) < other.site.w + site.w);
      if (!mustWait) site.state.since = Math.min(site.state.since, time);
    }
    const isShown = (_: unknown, i: number) =>
      assignments[i].site.state.offset !== undefined || time >= assignments[i].site.state.since;
    const shown = assignments.filter(isShown);
    return slide(shown, rules, preferred.filter(isShown), L2_NORM).map((left, i) => {
      const { source, state, x, w } = shown[i].site;
      state.offset = x - w / 2 - left;
      return { site: source, row: state.row, left, opacity: clamp((time - state.since) / FADE_S, 0, 1) };
    });
  }

  #assignRows<Of extends LiveSite>(time: number, entries: Entry<Of>[], rows: number, period?: number): void {
    const candidates = new Set(this.#candidates(entries.filter(({ state }) => !state)));
    const considered = entries.filter((entry) => entry.state ?? candidates.has(entry));
    const placed = considered.map(({ source, state }) => ({ site: source, row: state?.row }));
    const values = new Map(rowValuesOf(placed, rows, period).map((byRow, i) => [considered[i], byRow]));
    const gain = (entry: Entry<Of>, row: number) => values.get(entry)?.[row] ?? 0;
    const groups = considered.map((entry) => [entry]);
    const sequence = sequenceOf(groups, { gap: GAP, period }, toleranceOf(entries, period));
    const assignments = maxWeight(sequence, { rows, gain, rises: true }, new StepBudget('live'));
    const chosen = new Map(assignments?.map(({ site, row }) => [site, row]));
    for (const entry of entries) {
      const [row, offset] = [chosen.get(entry), entry.state?.offset];
      if (row === undefined) entry.state = undefined;
      else if (row !== entry.state?.row)
        entry.state = { row, offset, since: offset === undefined ? time + ENTRY_S : time };
    }
    this.#known = new Set(entries.map(({ source }) => source.id));
    this.#assignedAt = time;
    this.#rounds++;
  }

  /** Picks the hidden labels to consider. Half are the heaviest, and the other half go round-robin among the rest. */
  #candidates<Of extends LiveSite>(hidden: Entry<Of>[]): Entry<Of>[] {
    if (hidden.length <= MAX_CANDIDATES) return hidden;
    const half = MAX_CANDIDATES / 2;
    const rest = hidden
      .map((entry) => ({ entry, priority: entry.weight * onScreenShare(entry.source) }))
      .sort((a, b) => b.priority - a.priority)
      .map(({ entry }) => entry);
    const heaviest = rest.splice(0, half);
    const turns = Math.ceil(rest.length / half);
    return heaviest.concat(rest.filter((_, i) => i % turns === this.#rounds % turns));
  }
}

const assignmentsOf = <Of>(entries: Entry<Of>[]): RowAssignment<Entry<Of> & { state: RowState }>[] =>
  entries
    .filter((entry): entry is Entry<Of> & { state: RowState } => entry.state !== undefined)
    .map((site) => ({ site, position: 0, x: site.x, row: site.state.row }));
