import { EXCHANGE_WORK, solveGreedily } from './greedy.ts';
import { solveByIlp } from './ilp.ts';
import { readOptions, readTimeline } from './read.ts';
import { type Activity, ascending, independentParts, type Part, staysOf, worthOf } from './stays.ts';
import { solveBySweep } from './sweep.ts';
import type { Interval, Timeline, TimelineLabeling, TimelineOptions } from './timeline.ts';

/**
 * Chooses when to show each label, for the most weighted time on screen: at most once in each presence, never two in
 * conflict, and never more than k. Rejects a malformed instance, or one too large for its method.
 */
export async function labelTimeline(instance: Timeline, options: TimelineOptions): Promise<TimelineLabeling> {
  const { method, model, k, timeLimit } = readOptions(options);
  const timeline = readTimeline(instance);
  const stays = k > 0 ? staysOf(timeline) : [];
  const events = method === 'ilp' ? eventsOf(timeline) : [];

  function solve(part: Part): Activity | Promise<Activity> {
    if (method === 'greedy' || part.stays.length === 1)
      return solveGreedily(part, model, (EXCHANGE_WORK * part.stays.length) / stays.length);
    return method === 'dp' && model !== 'AM3' ? solveBySweep(part, model) : solveByIlp(part, model, events, timeLimit);
  }

  const active = timeline.labels.map((): Interval[] => []);
  let value = 0;
  // The largest part is the likeliest to be refused, so it goes first.
  for (const part of independentParts(stays, k).sort((a, b) => b.stays.length - a.stays.length))
    for (const [stay, interval] of await solve(part)) {
      active[stay.label].push(interval);
      value += worthOf(stay, interval);
    }
  for (const intervals of active) intervals.sort((a, b) => a[0] - b[0]);
  return { active, value };
}

const eventsOf = ({ labels, conflicts }: Timeline) =>
  ascending([...labels.flatMap(({ presence }) => presence), ...conflicts.map(({ during }) => during)].flat());
