import {
  checkChoice,
  checkCount,
  checkFinite,
  checkList,
  checkObject,
  checkTimeLimit,
  checkWeight,
  malformed,
} from '../solver/input.ts';
import { solveByDp } from './dp.ts';
import { solveByIlp } from './ilp.ts';
import {
  type ActivityIntervals,
  ascending,
  independentSubproblems,
  presenceIntervalsOf,
  type Subproblem,
  weightedDuration,
} from './presence.ts';
import { EXCHANGE_BUDGET, solveGreedily } from './schedule.ts';
import type { Interval, Timeline, TimelineLabeling, TimelineOptions } from './timeline.ts';

/**
 * Chooses when to show each label, for the most weighted time on screen: at most once in each presence, never two in
 * conflict, and never more than k. Rejects a malformed instance, or one too large for its method.
 */
export async function labelTimeline(instance: Timeline, options: TimelineOptions): Promise<TimelineLabeling> {
  const { method, model, k, timeLimit } = readOptions(options);
  const timeline = readTimeline(instance);
  const presences = k > 0 ? presenceIntervalsOf(timeline) : [];
  const events = method === 'ilp' ? eventsOf(timeline) : [];

  function solve(subproblem: Subproblem): ActivityIntervals | Promise<ActivityIntervals> {
    if (method === 'greedy' || subproblem.presences.length === 1)
      return solveGreedily(subproblem, model, (EXCHANGE_BUDGET * subproblem.presences.length) / presences.length);
    return method === 'dp' && model !== 'AM3'
      ? solveByDp(subproblem, model)
      : solveByIlp(subproblem, model, events, timeLimit);
  }

  const active = timeline.labels.map((): Interval[] => []);
  let value = 0;
  // The largest subproblem goes first, since it is the likeliest to be refused as too large.
  for (const subproblem of independentSubproblems(presences, k).sort((a, b) => b.presences.length - a.presences.length))
    for (const [presence, interval] of await solve(subproblem)) {
      active[presence.label].push(interval);
      value += weightedDuration(presence, interval);
    }
  for (const intervals of active) intervals.sort((a, b) => a[0] - b[0]);
  return { active, value };
}

const eventsOf = ({ labels, conflicts }: Timeline) =>
  ascending([...labels.flatMap(({ presence }) => presence), ...conflicts.map(({ during }) => during)].flat());

function readPair(value: unknown, name: string): [number, number] {
  if (!Array.isArray(value) || value.length !== 2) throw malformed(name, 'a pair of numbers', value);
  return [checkFinite(value[0], `${name}[0]`), checkFinite(value[1], `${name}[1]`)];
}

function readInterval(value: unknown, name: string): Interval {
  const [from, to] = readPair(value, name);
  if (to < from) throw malformed(`the end of ${name}`, `no earlier than its start, ${from}`, to);
  return [from, to];
}

function readLabel(value: unknown, name: string) {
  const label = checkObject(value, name);
  const presence = checkList(label.presence, `${name}.presence`, readInterval);
  let end = -Infinity;
  for (const [from, to] of presence.filter(([from, to]) => from < to).sort((a, b) => a[0] - b[0])) {
    if (from < end) throw malformed(`the next start in ${name}.presence`, `${end} or later, not to overlap`, from);
    end = to;
  }
  return { presence, weight: checkWeight(label.weight, `${name}.weight`) };
}

/** Validates a caller's instance, and returns a copy with the default weights filled in. */
function readTimeline(value: unknown): Timeline {
  const timeline = checkObject(value, 'the instance');
  const labels = checkList(timeline.labels, 'labels', readLabel);
  const conflicts = checkList(timeline.conflicts, 'conflicts', (item, name) => {
    const conflict = checkObject(item, name);
    const between = readPair(conflict.between, `${name}.between`);
    between.forEach((index, i) => {
      if (!(index in labels))
        throw malformed(`${name}.between[${i}]`, `the index of one of ${labels.length} labels`, index);
    });
    if (between[0] === between[1]) throw malformed(`${name}.between[1]`, 'another label than the first', between[1]);
    return { between, during: readInterval(conflict.during, `${name}.during`) };
  });
  const values = labels.flatMap(({ presence, weight }) => presence.map(([from, to]) => weight * (to - from)));
  checkFinite(
    values.reduce((sum, value) => sum + value, 0),
    'the weighted sum of all presences',
  );
  return { labels, conflicts };
}

function readOptions(value: unknown): Required<TimelineOptions> {
  const options = checkObject(value, 'options');
  const method = checkChoice(options.method, 'method', ['greedy', 'dp', 'ilp']);
  const model = checkChoice(options.model, 'model', ['AM1', 'AM2', 'AM3']);
  if (method === 'dp' && model === 'AM3') throw malformed('model', "'AM1' or 'AM2' for method 'dp'", model);
  if (method === 'dp' && options.k === undefined) throw malformed('k', "given for method 'dp'", options.k);
  const k = options.k === undefined ? Infinity : checkCount(options.k, 'k');
  return { method, model, k, timeLimit: checkTimeLimit(options.timeLimit) };
}
