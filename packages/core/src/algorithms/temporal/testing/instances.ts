import { RelativeMotion } from '../../../geometry/relative-motion.ts';
import { violationsOf } from './validate.ts';

const UNIT_SQUARE = { left: 0, top: 0, w: 1, h: 1 };

export const MODELS = ['AM1', 'AM2', 'AM3'];

/** Times are small whole numbers, so that intervals often touch, repeat, have no length or miss their presences. */
export function randomTimeline(random, count, span) {
  const below = (limit) => Math.floor(random() * limit);
  const times = (length) => Array.from({ length }, () => below(span + 1)).sort((a, b) => a - b);
  const labels = Array.from({ length: count }, () => {
    const [a, b, c, d] = times(4);
    // prettier-ignore
    const presence = random() < 0.25 ? [[c, d], [a, b]] : [[a, d]];
    return { presence, weight: [undefined, 1, 2, 0.3, 3.7, 0][below(6)] };
  });
  const conflicts = Array.from({ length: below(3 * count) }, () => {
    const first = below(count);
    return { between: [first, (first + 1 + below(count - 1)) % count], during: times(2) };
  });
  return { labels, conflicts };
}

/** Moves unit squares on straight courses, which is the case for which the paper proves its bounds. */
export function movingSquares(random, count, side) {
  const paths = Array.from({ length: count }, () => {
    const from = random() * 60;
    return [from, random() * side, random() * side, from + 5 + random() * 60, random() * side, random() * side];
  });
  const motion = new RelativeMotion();
  const conflicts = paths.flatMap((a, i) =>
    paths.slice(0, i).flatMap((b, j) => {
      if (!motion.set(a, b, -Infinity, Infinity)) return [];
      return motion.overlapIntervals(UNIT_SQUARE, UNIT_SQUARE, 0).map((during) => ({ between: [i, j], during }));
    }),
  );
  return { labels: paths.map((path) => ({ presence: [[path[0], path[3]]] })), conflicts };
}

export const valueOf = ({ labels }, active) =>
  active.reduce(
    (sum, intervals, i) => intervals.reduce((sum, [from, to]) => sum + (labels[i].weight ?? 1) * (to - from), sum),
    0,
  );

/** Tries all activity intervals that start and end where a given interval does, and returns the best valid value. */
export function bruteForce(timeline, rules) {
  const { labels, conflicts } = timeline;
  const times = [
    ...new Set([...labels.map(({ presence }) => presence), conflicts.map(({ during }) => during)].flat(2)),
  ];
  const presences = labels.flatMap(({ presence, weight = 1 }, label) =>
    presence.map(([from, to]) => ({ label, weight, from, to })),
  );
  const active = labels.map(() => []);
  let best = 0;
  function extend(i, value) {
    const bound = presences.slice(i).reduce((sum, { weight, from, to }) => sum + weight * (to - from), value);
    if (bound <= best || violationsOf(timeline, active, { k: rules.k }).length > 0) return;
    if (i === presences.length) {
      if (violationsOf(timeline, active, rules).length === 0) best = value;
      return;
    }
    const { label, weight, from, to } = presences[i];
    for (const start of rules.model === 'AM3' ? times : [from])
      for (const end of rules.model === 'AM1' ? [to] : times) {
        if (start < from || start >= end || end > to) continue;
        active[label].push([start, end]);
        extend(i + 1, value + weight * (end - start));
        active[label].pop();
      }
    extend(i + 1, value);
  }
  extend(0, 0);
  return best;
}
