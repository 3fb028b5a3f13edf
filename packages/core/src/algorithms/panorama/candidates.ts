/**
 * The dynamic programs sweep from left to right over candidates for leaders. Most sites have one. A site with
 * alternative positions has one for each (section 4.7). The paper takes all x to differ. Where they do not, the order
 * of the tied sites matters, so each has a candidate for every subset of the others that may come before it.
 */
import type { RowAssignment, RowRules, Site } from './problem.ts';

interface LeaderCandidate<Of extends Site = Site> {
  /** The sentinels at the two ends have no site. */
  site: Of | undefined;
  position: number;
  x: number;
  /** Groups are numbered from left to right. Sites at one x whose order is undecided share a group. */
  group: number;
  /** These bit masks hold the group's sites that come before this candidate, without and with its own site. */
  before: number;
  through: number;
  /** This many required sites come before the candidate. */
  required: number;
}

/** The candidates lie between two sentinels, or else go twice round a ring. */
export interface CandidateSequence<Of extends Site = Site> {
  candidates: LeaderCandidate<Of>[];
  /** One lap of a ring has this many candidates. It is undefined if the picture is no ring. */
  lap: number | undefined;
  gap: number;
  /** Labels that overlap by no more than this rounding error are taken to touch. */
  tolerance: number;
}

/** Seven different sites at one x have 448 candidates, and each further site more than doubles that. */
const MAX_TIED_SITES = 7;

const alike = (a: Site, b: Site) =>
  a.w === b.w && a.weight === b.weight && a.required === b.required && a.offsets.join() === b.offsets.join();

/** Groups the sorted sites whose order is undecided, as they share an x. With a gap, only one leader fits at any x. */
export function tiedGroups<Of extends Site>(sites: readonly Of[], { gap }: RowRules): Of[][] {
  const runs: Of[][] = [];
  sites.forEach((site, i) => (sites[i - 1]?.x === site.x ? runs[runs.length - 1].push(site) : runs.push([site])));
  const isOpen = (run: Of[]) =>
    run.some((site) => !alike(site, run[0])) && (gap === 0 || run.some(({ offsets }) => offsets.length > 1));
  return runs.flatMap((run) => (isOpen(run) ? [run] : run.map((site) => [site])));
}

export const canTryEveryOrder = (groups: readonly Site[][]) => groups.every(({ length }) => length <= MAX_TIED_SITES);

export function sequenceOf<Of extends Site>(groups: Of[][], rules: RowRules, tolerance: number): CandidateSequence<Of> {
  const { gap, border, period } = rules;
  const candidates: LeaderCandidate<Of>[] = [];
  let [group, required] = [0, 0];
  const sentinel = (x: number) =>
    candidates.push({ site: undefined, position: 0, x, group: group++, before: 0, through: 0, required });
  const countRequired = (members: Of[], bits: number) =>
    members.filter((site, i) => site.required && (bits >> i) & 1).length;

  // Labels keep a gap from the sentinels as from any leader, but may touch the border.
  if (!period) sentinel(border === undefined ? -Infinity : -gap);
  for (const shift of period ? [0, period] : [0]) {
    for (const members of groups) {
      for (let before = 0; before < 2 ** members.length - 1; before++) {
        const passed = required + countRequired(members, before);
        members.forEach((site, i) => {
          const through = before | (1 << i);
          if (through === before) return;
          site.offsets.forEach((offset, position) =>
            candidates.push({ site, position, x: site.x + offset + shift, group, before, through, required: passed }),
          );
        });
      }
      required += countRequired(members, -1);
      group++;
    }
  }
  if (!period) sentinel(border === undefined ? Infinity : border + gap);
  return { candidates, lap: period ? candidates.length / 2 : undefined, gap, tolerance };
}

/** Alternatives must not bring two leaders together that were apart. */
const mayMeet = (a: LeaderCandidate, b: LeaderCandidate) =>
  !a.site || !b.site || a.site.x === b.site.x || a.position + b.position === 0;

/** `b` can be the next leader after `a` if it comes later, and no required site is skipped. */
export const mayFollow = (a: LeaderCandidate, b: LeaderCandidate) =>
  b.required === a.required + (a.site?.required ? 1 : 0) &&
  (a.x < b.x || (a.x === b.x && mayMeet(a, b))) &&
  (a.group < b.group || (a.group === b.group && (a.through & ~b.before) === 0));

/**
 * Backtracks a solution. `chainOf` gives the candidates of the highest row between two leaders, in so many rows.
 * `top` is the highest row of all, with the candidates that bound it. On a ring those two are one label.
 */
export function backtrack<Of extends Site>(
  { candidates, lap = Infinity }: CandidateSequence<Of>,
  top: number[],
  rows: number,
  chainOf: (from: number, to: number, rows: number) => number[],
): RowAssignment<Of>[] {
  const assignments: RowAssignment<Of>[] = [];
  const assign = (index: number, row: number) => {
    const { site, position, x } = candidates[index];
    if (site) assignments.push({ site, position, x, row });
  };
  const visit = (chain: number[], row: number) => {
    for (let i = 1; i < chain.length; i++) {
      const [from, to] = [chain[i - 1], chain[i]];
      // Only stretches that begin on the first lap are ever solved.
      const back = from < lap ? 0 : lap;
      if (row > 0) {
        const inner = chainOf(from - back, to - back, row).map((index) => index + back);
        visit(inner, row - 1);
      }
      if (i < chain.length - 1) assign(to, row);
    }
  };
  assign(top[0], rows - 1);
  visit(top, rows - 1);
  return assignments;
}
