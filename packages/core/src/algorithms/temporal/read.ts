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
import type { Interval, Timeline, TimelineOptions } from './timeline.ts';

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

/** A checked copy. */
export function readTimeline(value: unknown): Timeline {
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
  const worths = labels.flatMap(({ presence, weight }) => presence.map(([from, to]) => weight * (to - from)));
  checkFinite(
    worths.reduce((sum, worth) => sum + worth, 0),
    'the weighted sum of all presences',
  );
  return { labels, conflicts };
}

export function readOptions(value: unknown): Required<TimelineOptions> {
  const options = checkObject(value, 'options');
  const method = checkChoice(options.method, 'method', ['greedy', 'dp', 'ilp']);
  const model = checkChoice(options.model, 'model', ['AM1', 'AM2', 'AM3']);
  if (method === 'dp' && model === 'AM3') throw malformed('model', "'AM1' or 'AM2' for method 'dp'", model);
  if (method === 'dp' && options.k === undefined) throw malformed('k', "given for method 'dp'", options.k);
  const k = options.k === undefined ? Infinity : checkCount(options.k, 'k');
  return { method, model, k, timeLimit: checkTimeLimit(options.timeLimit) };
}
