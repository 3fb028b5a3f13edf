import { freeParts } from '../algorithms/temporal/presence.ts';
import { type Candidate, SYMBOL } from './candidates.ts';
import { type CollisionIndex, CONFLICT_TESTS, setConflictTest } from './collision-index.ts';
import type { Label } from './label.ts';
import type { LabelerOptions } from './options.ts';
import type { LabelIntervals } from './placement.ts';
import { STAY_PADDING_PX } from './repair.ts';

/** Only the earliest conflicts are listed, since those explain why a label shows or not. */
const MAX_CONFLICTS = 24;
/** In a pile, no further candidate of a hidden label is tried after this much work. */
const BUDGET = 30_000;

/** `id` is the other target's, or empty for a panel or the screen's edge. An evicted label hides nothing. */
type ConflictInterval = LabelIntervals['conflicts'][number] & { isEvicted: boolean };

/** Returns the intervals of the candidate that the label holds, or else of the one that is free soonest. */
export function intervalsOf(index: CollisionIndex, label: Label, { dwell, padding }: LabelerOptions): LabelIntervals {
  const horizon = { from: index.window.commit, to: index.window.end };
  const presence = index.presence(label);
  const limit = index.work + BUDGET;
  const prospects = (label.candidate ? [label.candidate] : label.sets[0].list).flatMap((candidate) => {
    if (index.work > limit) return [];
    const conflicts = conflictsOf(index, label, candidate, label.candidate ? STAY_PADDING_PX : padding);
    const hiding = conflicts.filter(({ isEvicted }) => !isEvicted && index.layout.mode === 'declutter');
    const free = presence.flatMap((interval) =>
      freeParts(
        interval,
        hiding.map(({ from, to }) => [from, to]),
      ),
    );
    const lasting = free.filter(([from, to]) => to - from >= dwell);
    // A hidden label with a candidate that is free now lacks a place among the k, and cannot tell when one will come.
    const activity = free.filter((part) => (part[0] === horizon.from ? label.candidate : lasting.includes(part)));
    return { conflicts, activity, freeAt: lasting.at(0)?.[0] ?? horizon.to };
  });
  const { conflicts, activity } = prospects.reduce((best, next) => (next.freeAt < best.freeAt ? next : best));
  const listed = conflicts.sort((a, b) => +a.isEvicted - +b.isEvicted || a.from - b.from).slice(0, MAX_CONFLICTS);
  return {
    id: label.id,
    horizon,
    presence: presence.map(([from, to]) => ({ from, to })),
    activity: activity.map(([from, to]) => ({ from, to })),
    conflicts: listed.map(({ id, from, to }) => ({ id, from, to })),
  };
}

function conflictsOf(index: CollisionIndex, label: Label, own: Candidate, padding: number): ConflictInterval[] {
  const { motion, window } = index;
  const conflicts: ConflictInterval[] = [];
  const add = (intervals: [number, number][], id: string, isEvicted: boolean) => {
    let last: ConflictInterval | undefined;
    for (const [from, to] of intervals.sort((a, b) => a[0] - b[0]))
      if (last && from <= last.to) last.to = Math.max(last.to, to);
      else conflicts.push((last = { id, from, to, isEvicted }));
  };
  for (const obstacle of index.obstacles(label, own))
    if (index.setMotionTo(label, obstacle)) add(motion.overlapIntervals(own, obstacle.box, padding), '', false);
  for (const other of index.neighbours(label, own.extent)) {
    if (!motion.set(label.path, other.path, window.commit, window.end)) continue;
    if (index.avoidsSymbols(label)) add(motion.overlapIntervals(own, SYMBOL, padding), other.id, false);
    const theirs = other.candidate;
    const intervals = Array.from({ length: CONFLICT_TESTS }, (_, test) =>
      theirs && setConflictTest(motion, test, own, theirs, padding) ? motion.intervals() : [],
    );
    add(intervals.flat(), other.id, label.evicts(other));
  }
  return conflicts;
}
