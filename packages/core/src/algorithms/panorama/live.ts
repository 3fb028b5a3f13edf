/**
 * A calm layout for sites that move. Rows are chosen by MaxWeight, by what each label is worth in each.
 * Places along the rows are worked out for each instant that is drawn, so no instant has an overlap or a crossing.
 */
import { clamp } from '../../geometry/mercator.ts';
import { FADE_S } from '../../labeler/placement.ts';
import { maxWeight } from './max-weight.ts';
import { Budget, distanceOf, type Rules, type Seat, type Site, slackOf } from './problem.ts';
import { canSlide, slide, SQUARES } from './slide.ts';
import { courseOf } from './stops.ts';
import { attentionTo, type ValuedSite, worthsOf } from './worth.ts';

/** Rows are chosen again this often, in seconds, and at once when a label runs out of room. */
const REVIEW_S = 1;
/** And this soon for a new site. In a pan there is one at every frame. */
const NEWS_S = 0.09;
/** A new label waits this long, in seconds, in which its neighbours slide aside at this many pixels a second. */
const ENTRY_S = 0.25;
const SLIDE_PX_PER_S = 400;
/** At most so many hidden labels are considered at a time, which bounds the work in any traffic. */
const MAX_CANDIDATES = 32;

export interface LiveSite extends ValuedSite {
  id: string;
}

export interface LiveLabel<Of extends LiveSite = LiveSite> {
  site: Of;
  row: number;
  left: number;
  opacity: number;
}

interface Hold {
  row: number;
  /** From the label's centre to its leader. Undefined until it shows. */
  offset: number | undefined;
  /** When it shows in this row. */
  since: number;
}

type Entry<Of> = Site & { given: Of; hold: Hold | undefined };

const FIXED = [0];

export class LiveLayout {
  #holds = new Map<string, Hold>();
  #known = new Set<string>();
  #time = -Infinity;
  #reviewed = -Infinity;
  #reviews = 0;

  /** The labels at `time`, in seconds of watching. With a `period`, the picture is a ring of that length. */
  advance<Of extends LiveSite>(time: number, sites: readonly Of[], rows: number, period?: number): LiveLabel<Of>[] {
    // With no gap, a label and a leader may touch: when two sites pass each other, both labels can stay.
    const rules = { gap: 0, period };
    const entries = sites.map((given): Entry<Of> => {
      const { id, x, w, weight } = given;
      return { x, w, weight, required: false, offsets: FIXED, given, hold: this.#holds.get(id) };
    });
    entries.sort((a, b) => a.x - b.x || (a.given.id < b.given.id ? -1 : 1));
    const slack = slackOf(entries, rules);

    let seats = seatsOf(entries);
    const hasNews = sites.some(({ id }) => !this.#known.has(id));
    const isDue = Math.abs(time - this.#reviewed) >= (hasNews ? NEWS_S : REVIEW_S);
    if (isDue || seats.some(({ row }) => row >= rows) || !canSlide(seats, rules, slack)) {
      this.#review(time, entries, rows, rules, slack);
      seats = seatsOf(entries);
    }
    this.#holds = new Map(seats.map(({ site }) => [site.given.id, site.hold]));

    const step = SLIDE_PX_PER_S * Math.abs(time - this.#time);
    this.#time = time;
    const centred = seats.map(({ x, site }) => x - site.w / 2);
    const goals = slide(seats, rules, centred, SQUARES);
    const wishes = seats.map(({ site: { hold } }, i) => {
      const before = hold.offset === undefined ? goals[i] : centred[i] - hold.offset;
      return clamp(goals[i], before - step, before + step);
    });
    // A new label waits only for those within its reach to make way.
    const sliding = seats.filter((_, i) => wishes[i] !== goals[i]);
    for (const { site } of seats) {
      const mustWait = sliding.some((other) => distanceOf(other, site, period) < other.site.w + site.w);
      if (!mustWait) site.hold.since = Math.min(site.hold.since, time);
    }
    const isShown = (_: unknown, i: number) =>
      seats[i].site.hold.offset !== undefined || time >= seats[i].site.hold.since;
    const shown = seats.filter(isShown);
    return slide(shown, rules, wishes.filter(isShown), SQUARES).map((left, i) => {
      const { given, hold, x, w } = shown[i].site;
      hold.offset = x - w / 2 - left;
      return { site: given, row: hold.row, left, opacity: clamp((time - hold.since) / FADE_S, 0, 1) };
    });
  }

  #review<Of extends LiveSite>(time: number, entries: Entry<Of>[], rows: number, rules: Rules, slack: number): void {
    const candidates = new Set(this.#candidates(entries.filter(({ hold }) => !hold)));
    const offered = entries.filter((entry) => entry.hold ?? candidates.has(entry));
    const tenants = offered.map(({ given, hold }) => ({ site: given, row: hold?.row }));
    const worths = new Map(worthsOf(tenants, rows, rules.period).map((byRow, i) => [offered[i], byRow]));
    const gain = (entry: Entry<Of>, row: number) => worths.get(entry)?.[row] ?? 0;
    const groups = offered.map((entry) => [entry]);
    const seats = maxWeight(courseOf(groups, rules), rules, { rows, gain, rises: true }, slack, new Budget('live'));
    const chosen = new Map(seats?.map(({ site, row }) => [site, row]));
    for (const entry of entries) {
      const [row, offset] = [chosen.get(entry), entry.hold?.offset];
      if (row === undefined) entry.hold = undefined;
      else if (row !== entry.hold?.row)
        entry.hold = { row, offset, since: offset === undefined ? time + ENTRY_S : time };
    }
    this.#known = new Set(entries.map(({ given }) => given.id));
    this.#reviewed = time;
    this.#reviews++;
  }

  /** The heaviest, and the rest in turns. */
  #candidates<Of extends LiveSite>(hidden: Entry<Of>[]): Entry<Of>[] {
    if (hidden.length <= MAX_CANDIDATES) return hidden;
    const half = MAX_CANDIDATES / 2;
    const rest = hidden
      .map((entry) => ({ entry, claim: entry.weight * attentionTo(entry.given) }))
      .sort((a, b) => b.claim - a.claim)
      .map(({ entry }) => entry);
    const heaviest = rest.splice(0, half);
    const turns = Math.ceil(rest.length / half);
    return heaviest.concat(rest.filter((_, i) => i % turns === this.#reviews % turns));
  }
}

const seatsOf = <Of>(entries: Entry<Of>[]): Seat<Entry<Of> & { hold: Hold }>[] =>
  entries
    .filter((entry): entry is Entry<Of> & { hold: Hold } => entry.hold !== undefined)
    .map((site) => ({ site, spot: 0, x: site.x, row: site.hold.row }));
