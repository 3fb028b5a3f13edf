/** The integer program for all three models: a binary variable says whether one piece of a stay is active. */
import { Program, sumOf, type Term } from '../solver/program.ts';
import { cutsOf } from './cuts.ts';
import { EXCHANGE_WORK, solveGreedily } from './greedy.ts';
import { type Activity, bisect, freeIntervals, type Part, type Stay, worthOf } from './stays.ts';
import type { TimelineRules } from './timeline.ts';

interface Piece {
  from: number;
  to: number;
  variable: number;
}
type Pieces = Map<Stay, Piece[]>;

export async function solveByIlp(
  part: Part,
  model: TimelineRules['model'],
  events: number[],
  timeLimit: number,
): Promise<Activity> {
  const program = new Program('ilp');
  const pieces: Pieces = new Map();
  for (const [stay, cuts] of cutsOf(part, model, events)) {
    const own = cuts
      .slice(1)
      .map((to, i) => ({ from: cuts[i], to, variable: program.binary(worthOf(stay, [cuts[i], to])) }));
    pieces.set(stay, own);
    keepInOneRun(program, own, model);
  }
  forbidConflicts(program, pieces);
  if (part.k < Infinity) {
    capAt(part.k, program, [...pieces.values()].flat());
    demandWitnesses(program, pieces, model);
  }

  const greedy = solveGreedily(part, model, EXCHANGE_WORK);
  const start = new Map<number, number>();
  for (const [stay, own] of pieces) {
    const active = greedy.get(stay);
    for (const { from, to, variable } of own)
      start.set(variable, active && active[0] <= from && to <= active[1] ? 1 : 0);
  }
  const values = await program.maximize({ timeLimit, start });

  const activity: Activity = new Map();
  for (const [stay, own] of pieces) {
    const run = own.filter(({ variable }) => values[variable] === 1);
    if (run.length > 0) activity.set(stay, [run[0].from, run[run.length - 1].to]);
  }
  // Without k, an activity can grow until it meets a witness, so the program need not ask for one.
  if (part.k === Infinity)
    for (const [stay, active] of activity)
      activity.set(stay, freeIntervals(stay, activity).find(([, to]) => to >= active[1]) ?? active);
  return activity;
}

/** 1 if `a` is active and `b` is not. */
const excess = (a: Piece, b: Piece): Term[] => [
  [a.variable, 1],
  [b.variable, -1],
];

/** R2. Only in AM3 may the run start after the first piece. */
function keepInOneRun(program: Program, own: Piece[], model: TimelineRules['model']): void {
  const starts = [own[0].variable];
  for (let i = 1; i < own.length; i++) {
    const start = model === 'AM3' ? [program.variable({ upper: 1 })] : [];
    program.atMost([...excess(own[i], own[i - 1]), ...sumOf(start, -1)], 0);
    starts.push(...start);
  }
  if (starts.length > 1) program.atMost(sumOf(starts), 1);
}

function piecesWithin(pieces: Pieces, stay: Stay, from: number, to: number): Piece[] {
  const own = pieces.get(stay) ?? [];
  return own.slice(
    bisect(own, (piece) => piece.to <= from),
    bisect(own, (piece) => piece.from < to),
  );
}

/** R3. */
function forbidConflicts(program: Program, pieces: Pieces): void {
  for (const stay of pieces.keys())
    for (const { other, from, to } of stay.conflicts) {
      if (other.id < stay.id) continue;
      for (const a of piecesWithin(pieces, stay, from, to))
        for (const b of piecesWithin(pieces, other, Math.max(from, a.from), Math.min(to, a.to)))
          program.atMost(sumOf([a.variable, b.variable]), 1);
    }
}

/** The count peaks only where a start is followed by an end. */
function capAt(k: number, program: Program, pieces: Piece[]): void {
  const byStart = pieces.toSorted((a, b) => a.from - b.from);
  const present = new Set<number>();
  let started = 0;
  for (const { to, variable } of pieces.toSorted((a, b) => a.to - b.to)) {
    const before = started;
    while (started < byStart.length && byStart[started].from < to) present.add(byStart[started++].variable);
    if (started > before && present.size > k) program.atMost(sumOf([...present]), k);
    present.delete(variable);
  }
}

/** An early end needs a label in conflict that is active just after it, and a late start one just before. */
function demandWitnesses(program: Program, pieces: Pieces, model: TimelineRules['model']): void {
  for (const [stay, own] of pieces)
    for (let i = 1; i < own.length; i++) {
      const time = own[i].from;
      const witnesses = (isPast: (edge: number) => boolean) =>
        stay.conflicts
          .filter(({ from, to }) => isPast(from) && !isPast(to))
          .map(({ other }) => pieces.get(other) ?? [])
          .map((theirs): Term => [theirs[bisect(theirs, ({ to }) => isPast(to))].variable, -1]);
      program.atMost([...excess(own[i - 1], own[i]), ...witnesses((edge) => edge <= time)], 0);
      if (model === 'AM3') program.atMost([...excess(own[i], own[i - 1]), ...witnesses((edge) => edge < time)], 0);
    }
}
