/**
 * The dynamic programs walk from left to right over stops. Mostly a stop is a site. A site with several places for its
 * leader has a stop for each (section 4.7). The paper takes all x to differ; where they do not, it matters which label
 * goes to which side, so a site has a stop for each set of its equals that may come before it.
 */
import type { Rules, Seat, Site } from './problem.ts';

export interface Stop<Of extends Site = Site> {
  /** Undefined for the walls at the two ends. */
  site: Of | undefined;
  spot: number;
  x: number;
  /** Rises from left to right, and is the same for sites whose order is open. */
  group: number;
  /** Bits for the members of the group that come before this stop, without and with its own site. */
  before: number;
  through: number;
  /** How many required sites come before it. */
  required: number;
}

/** Stops between two walls, or two laps of a ring. */
export interface Course<Of extends Site = Site> {
  stops: Stop<Of>[];
  /** The stops in one lap, or undefined between walls. */
  lap: number | undefined;
}

/** Seven unlike sites at one x have 448 stops, and each one more doubles that. */
const MAX_IN_OPEN_ORDER = 7;

const alike = (a: Site, b: Site) =>
  a.w === b.w && a.weight === b.weight && a.required === b.required && a.offsets.join() === b.offsets.join();

/** Splits sorted sites into the runs whose order is open. With a gap, only one leader can stand at any x. */
export function openGroups<Of extends Site>(sites: readonly Of[], { gap }: Rules): Of[][] {
  const runs: Of[][] = [];
  sites.forEach((site, i) => (sites[i - 1]?.x === site.x ? runs[runs.length - 1].push(site) : runs.push([site])));
  const isOpen = (run: Of[]) =>
    run.some((site) => !alike(site, run[0])) && (gap === 0 || run.some(({ offsets }) => offsets.length > 1));
  return runs.flatMap((run) => (isOpen(run) ? [run] : run.map((site) => [site])));
}

export const canTryEveryOrder = (groups: readonly Site[][]) =>
  groups.every(({ length }) => length <= MAX_IN_OPEN_ORDER);

export function courseOf<Of extends Site>(groups: readonly Of[][], { gap, border, period }: Rules): Course<Of> {
  const stops: Stop<Of>[] = [];
  let [group, required] = [0, 0];
  const wall = (x: number) =>
    stops.push({ site: undefined, spot: 0, x, group: group++, before: 0, through: 0, required });
  const countRequired = (members: Of[], bits: number) =>
    members.filter((site, i) => site.required && (bits >> i) & 1).length;

  // Labels keep a gap from the walls as from any leader, but may touch the border.
  if (!period) wall(border === undefined ? -Infinity : -gap);
  for (const shift of period ? [0, period] : [0]) {
    for (const members of groups) {
      for (let before = 0; before < 2 ** members.length - 1; before++) {
        const passed = required + countRequired(members, before);
        members.forEach((site, i) => {
          const through = before | (1 << i);
          if (through === before) return;
          site.offsets.forEach((offset, spot) =>
            stops.push({ site, spot, x: site.x + offset + shift, group, before, through, required: passed }),
          );
        });
      }
      required += countRequired(members, -1);
      group++;
    }
  }
  if (!period) wall(border === undefined ? Infinity : border + gap);
  return { stops, lap: period ? stops.length / 2 : undefined };
}

/** Alternatives must not bring two leaders together that were apart. */
const mayMeet = (a: Stop, b: Stop) => !a.site || !b.site || a.site.x === b.site.x || a.spot + b.spot === 0;

/** Whether `b` can be the next leader after `a`: it comes later, and no required site is skipped. */
export const mayFollow = (a: Stop, b: Stop) =>
  b.required === a.required + (a.site?.required ? 1 : 0) &&
  (a.x < b.x || (a.x === b.x && mayMeet(a, b))) &&
  (a.group < b.group || (a.group === b.group && (a.through & ~b.before) === 0));

/**
 * Reads a solution back. `chainOf` gives the stops of the highest row between two leaders, given the rows to fill;
 * `top` is the highest row of all, with the stops that bound it. On a ring those two are one label.
 */
export function seatsUnder<Of extends Site>(
  { stops, lap = Infinity }: Course<Of>,
  top: number[],
  rows: number,
  chainOf: (from: number, to: number, rows: number) => number[],
): Seat<Of>[] {
  const seats: Seat<Of>[] = [];
  const seat = (stop: number, row: number) => {
    const { site, spot, x } = stops[stop];
    if (site) seats.push({ site, spot, x, row });
  };
  const visit = (chain: number[], row: number) => {
    for (let i = 1; i < chain.length; i++) {
      const [from, to] = [chain[i - 1], chain[i]];
      // Only stretches that begin on the first lap are ever solved.
      const back = from < lap ? 0 : lap;
      if (row > 0) {
        const inner = chainOf(from - back, to - back, row).map((stop) => stop + back);
        visit(inner, row - 1);
      }
      if (i < chain.length - 1) seat(to, row);
    }
  };
  seat(top[0], rows - 1);
  visit(top, rows - 1);
  return seats;
}
