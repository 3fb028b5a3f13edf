/** The ILP for all three activity models. A binary variable says whether one segment of a presence is active. */
import { tooLarge } from '../solver/input.ts';
import { Program, sumOf, type Term } from '../solver/program.ts';
import {
  type ActivityIntervals,
  ascending,
  bisect,
  freeIntervals,
  type PresenceInterval,
  type Subproblem,
  weightedDuration,
} from './presence.ts';
import { EXCHANGE_BUDGET, solveGreedily } from './schedule.ts';
import type { TimelineRules } from './timeline.ts';

interface Segment {
  from: number;
  to: number;
  variable: number;
}
type Segments = Map<PresenceInterval, Segment[]>;

export async function solveByIlp(
  subproblem: Subproblem,
  model: TimelineRules['model'],
  events: number[],
  timeLimit: number,
): Promise<ActivityIntervals> {
  const program = new Program('ilp');
  const segments: Segments = new Map();
  for (const [presence, cuts] of cutsOf(subproblem, model, events)) {
    const own = cuts
      .slice(1)
      .map((to, i) => ({ from: cuts[i], to, variable: program.binary(weightedDuration(presence, [cuts[i], to])) }));
    segments.set(presence, own);
    requireOneInterval(program, own, model);
  }
  forbidConflicts(program, segments);
  if (subproblem.k < Infinity) {
    capAt(subproblem.k, program, [...segments.values()].flat());
    requireWitnesses(program, segments, model);
  }

  const greedy = solveGreedily(subproblem, model, EXCHANGE_BUDGET);
  const start = new Map<number, number>();
  for (const [presence, own] of segments) {
    const active = greedy.get(presence);
    for (const { from, to, variable } of own)
      start.set(variable, active && active[0] <= from && to <= active[1] ? 1 : 0);
  }
  const values = await program.maximize({ timeLimit, start });

  const activity: ActivityIntervals = new Map();
  for (const [presence, own] of segments) {
    const run = own.filter(({ variable }) => values[variable] === 1);
    if (run.length > 0) activity.set(presence, [run[0].from, run[run.length - 1].to]);
  }
  // With no cap, an activity interval can be extended until it meets a witness, so the ILP does not demand one.
  if (subproblem.k === Infinity)
    for (const [presence, active] of activity)
      activity.set(presence, freeIntervals(presence, activity).find(([, to]) => to >= active[1]) ?? active);
  return activity;
}

/** These terms add up to 1 if segment `a` is active and `b` is not, and otherwise to 0 or less. */
const difference = (a: Segment, b: Segment): Term[] => [
  [a.variable, 1],
  [b.variable, -1],
];

/** Rule R2: a presence interval holds at most one activity interval. Only AM3 lets it start after the first segment. */
function requireOneInterval(program: Program, own: Segment[], model: TimelineRules['model']): void {
  const starts = [own[0].variable];
  for (let i = 1; i < own.length; i++) {
    const start = model === 'AM3' ? [program.variable({ upper: 1 })] : [];
    program.atMost([...difference(own[i], own[i - 1]), ...sumOf(start, -1)], 0);
    starts.push(...start);
  }
  if (starts.length > 1) program.atMost(sumOf(starts), 1);
}

function segmentsWithin(segments: Segments, presence: PresenceInterval, from: number, to: number): Segment[] {
  const own = segments.get(presence) ?? [];
  return own.slice(
    bisect(own, (segment) => segment.to <= from),
    bisect(own, (segment) => segment.from < to),
  );
}

/** Rule R3: two labels are never both active during a conflict between them. */
function forbidConflicts(program: Program, segments: Segments): void {
  for (const presence of segments.keys())
    for (const { other, from, to } of presence.conflicts) {
      if (other.id < presence.id) continue;
      for (const a of segmentsWithin(segments, presence, from, to))
        for (const b of segmentsWithin(segments, other, Math.max(from, a.from), Math.min(to, a.to)))
          program.atMost(sumOf([a.variable, b.variable]), 1);
    }
}

/** Lets at most k segments be active at once. Their count peaks where an end follows a start, which gets a row. */
function capAt(k: number, program: Program, segments: Segment[]): void {
  const byStart = segments.toSorted((a, b) => a.from - b.from);
  const present = new Set<number>();
  let started = 0;
  for (const { to, variable } of segments.toSorted((a, b) => a.to - b.to)) {
    const before = started;
    while (started < byStart.length && byStart[started].from < to) present.add(byStart[started++].variable);
    if (started > before && present.size > k) program.atMost(sumOf([...present]), k);
    present.delete(variable);
  }
}

/** A label may end early only if one in conflict with it is active just after, and start late only if just before. */
function requireWitnesses(program: Program, segments: Segments, model: TimelineRules['model']): void {
  for (const [presence, own] of segments)
    for (let i = 1; i < own.length; i++) {
      const time = own[i].from;
      const witnesses = (isPast: (edge: number) => boolean) =>
        presence.conflicts
          .filter(({ from, to }) => isPast(from) && !isPast(to))
          .map(({ other }) => segments.get(other) ?? [])
          .map((theirs): Term => [theirs[bisect(theirs, ({ to }) => isPast(to))].variable, -1]);
      program.atMost([...difference(own[i - 1], own[i]), ...witnesses((edge) => edge <= time)], 0);
      if (model === 'AM3') program.atMost([...difference(own[i], own[i - 1]), ...witnesses((edge) => edge < time)], 0);
    }
}

/** Each segment of a presence interval is a variable, and the solver does not finish with more than this many. */
const MAX_SEGMENTS = 50_000;

/**
 * Returns, for each presence interval, the sorted times at which an optimal activity may start or end. They cut it
 * into segments. `events` holds the sorted ends of all the instance's intervals.
 */
function cutsOf(
  { presences, k }: Subproblem,
  model: TimelineRules['model'],
  events: number[],
): Map<PresenceInterval, number[]> {
  const cuts = new Map(presences.map((presence) => [presence, new Set([presence.from, presence.to])]));
  let segments = presences.length;
  function cut(presence: PresenceInterval, time: number): boolean {
    const times = cuts.get(presence);
    if (!times || times.has(time)) return false;
    times.add(time);
    if (++segments > MAX_SEGMENTS) throw tooManySegments();
    return true;
  }
  if (segments > MAX_SEGMENTS) throw tooManySegments();

  for (const presence of presences)
    for (const { from, to } of presence.conflicts) {
      // In AM2 a witness is active from the start of its presence, so it cuts another short as their conflict starts.
      if (model === 'AM2') cut(presence, from);
      if (model !== 'AM3') continue;
      // One label may take over from another in mid-conflict. With a cap k, any event can cause that.
      if (k < Infinity)
        for (let i = bisect(events, (time) => time < from); events[i] <= to; i++) cut(presence, events[i]);
      // With no cap, an event matters only to the labels that a chain of conflicts ties to it.
      else
        for (const time of [from, to]) {
          const chain = cut(presence, time) ? [presence] : [];
          for (const { conflicts } of chain)
            for (const next of conflicts)
              if (next.from <= time && time <= next.to && cut(next.other, time)) chain.push(next.other);
        }
    }
  return new Map([...cuts].map(([presence, times]) => [presence, ascending(times)]));
}

const tooManySegments = () => tooLarge('ilp', `its program has over ${MAX_SEGMENTS} variables; use 'greedy'`);
