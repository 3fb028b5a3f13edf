/** Checks a labeling against the paper's rules. It shares no logic with the solvers, so that it can judge them. */
import type { Interval, Timeline, TimelineRules } from '../timeline.ts';

interface Violation {
  /** R1 keeps an activity within a presence, R2 allows one in each presence, and R3 forbids conflicts. */
  rule: 'R1' | 'R2' | 'R3' | 'k' | 'model' | 'justification';
  label: number;
  time: number;
}

type Active = readonly (readonly Readonly<Interval>[])[];

/** Lists every rule that `active` breaks. With no model, a label may start and end at any time. */
export function violationsOf(timeline: Timeline, active: Active, { model, k }: Partial<TimelineRules>): Violation[] {
  return [
    ...presenceViolations(timeline, active, model),
    ...conflictViolations(timeline, active),
    ...capViolations(active, k ?? Infinity),
  ];
}

function* presenceViolations(timeline: Timeline, active: Active, model?: TimelineRules['model']): Generator<Violation> {
  for (const [label, intervals] of active.entries()) {
    const used = new Set<unknown>();
    for (const [from, to] of intervals) {
      const presence = timeline.labels.at(label)?.presence.find(([start, end]) => start <= from && to <= end);
      if (!presence || !(from < to)) {
        yield { rule: 'R1', label, time: from };
        continue;
      }
      if (used.has(presence)) yield { rule: 'R2', label, time: from };
      used.add(presence);
      if (!model) continue;
      if (from > presence[0]) {
        if (model !== 'AM3') yield { rule: 'model', label, time: from };
        else if (!hasWitness(timeline, active, label, ([start, end]) => start < from && from <= end))
          yield { rule: 'justification', label, time: from };
      }
      if (to < presence[1]) {
        if (model === 'AM1') yield { rule: 'model', label, time: to };
        else if (!hasWitness(timeline, active, label, ([start, end]) => start <= to && to < end))
          yield { rule: 'justification', label, time: to };
      }
    }
  }
}

/** A witness is a label that is both active and in conflict with `label` at the moment that `covers` tests for. */
function hasWitness(
  { conflicts }: Timeline,
  active: Active,
  label: number,
  covers: (interval: Readonly<Interval>) => boolean,
) {
  return conflicts.some(
    ({ between: [a, b], during }) =>
      (a === label || b === label) && covers(during) && active[a === label ? b : a].some(covers),
  );
}

function* conflictViolations({ conflicts }: Timeline, active: Active): Generator<Violation> {
  for (const { between, during } of conflicts)
    for (const a of active[between[0]])
      for (const b of active[between[1]]) {
        const time = Math.max(a[0], b[0], during[0]);
        if (time < Math.min(a[1], b[1], during[1])) yield { rule: 'R3', label: between[0], time };
      }
}

function* capViolations(active: Active, k: number): Generator<Violation> {
  if (k === Infinity) return;
  const all = active.flat();
  for (const [label, intervals] of active.entries())
    for (const [time] of intervals)
      if (all.filter(([from, to]) => from <= time && time < to).length > k) yield { rule: 'k', label, time };
}
