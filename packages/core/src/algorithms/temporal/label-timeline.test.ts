import { describe, expect, test } from 'vitest';
import { labelTimeline } from '../../library.ts';
import { seededRandom } from '../../random.ts';
import { presenceIntervalsOf } from './presence.ts';
import { solveGreedily } from './schedule.ts';
import { bruteForce, MODELS, movingSquares, randomTimeline, valueOf } from './testing/instances.ts';
import { violationsOf } from './testing/validate.ts';

const METHODS = ['greedy', 'dp', 'ilp'];
const label = (from, to, weight) => ({ presence: [[from, to]], weight });
const conflict = (a, b, from, to) => ({ between: [a, b], during: [from, to] });

/** Solves an instance, asserts that the labeling is valid, and returns its value. */
async function solve(timeline, options) {
  const { active, value } = await labelTimeline(timeline, { ...options, timeLimit: Infinity });
  expect(violationsOf(timeline, active, options), JSON.stringify({ timeline, options })).toEqual([]);
  expect(value).toBeCloseTo(valueOf(timeline, active), 6);
  return value;
}

describe.each(MODELS)('%s', (model) => {
  test('the exact methods equal brute force, and greedy is valid', async () => {
    const random = seededRandom(1);
    for (let run = 0; run < 72; run++) {
      const timeline = randomTimeline(random, 3 + (run % 3), 7);
      const k = [undefined, 1, 2, 3][run % 4];
      const best = bruteForce(timeline, { model, k });
      expect(await solve(timeline, { model, k, method: 'ilp' })).toBeCloseTo(best, 9);
      if (model !== 'AM3') expect(await solve(timeline, { model, k: k ?? 1e9, method: 'dp' })).toBeCloseTo(best, 9);
      expect(await solve(timeline, { model, k, method: 'greedy' })).toBeLessThan(best + 1e-9);
    }
  });

  test("greedy keeps the paper's bound on unit squares, with and without its exchanges", async () => {
    const random = seededRandom(2);
    for (const k of [undefined, undefined, 1, 2, 3, 5]) {
      const timeline = movingSquares(random, model === 'AM3' && k ? 7 : 12, 4);
      const spans = { AM1: 3, AM2: 2, AM3: 1 }[model];
      const factor = k ? 3 + spans * Math.min(k, 8) : 8 * spans;
      const plain = [
        ...solveGreedily({ presences: presenceIntervalsOf(timeline), k: k ?? Infinity }, model, 0).values(),
      ];
      const plainValue = plain.reduce((sum, [from, to]) => sum + to - from, 0);
      expect(plainValue * factor).toBeGreaterThanOrEqual(await solve(timeline, { model, k, method: 'ilp' }));
      expect(await solve(timeline, { model, k, method: 'greedy' })).toBeGreaterThan(plainValue - 1e-9);
    }
  });

  test.each([undefined, 10])('greedy is valid and repeatable on a crowd, with k %s', async (k) => {
    const timeline = randomTimeline(seededRandom(3), 150, 60);
    const options = { model, k, method: 'greedy' };
    expect(await solve(timeline, options)).toBeGreaterThan(0);
    expect(await labelTimeline(timeline, options)).toEqual(await labelTimeline(timeline, options));
  });
});

test.each(['AM1', 'AM2'])('the two exact methods agree beyond the reach of brute force, in %s', async (model) => {
  const random = seededRandom(4);
  for (const k of [1, 2, 3, 4]) {
    const timeline = movingSquares(random, 20, 5);
    const best = await solve(timeline, { model, k, method: 'ilp' });
    expect(await solve(timeline, { model, k, method: 'dp' })).toBeCloseTo(best, 6);
  }
});

test('each model allows more than the one before', async () => {
  const timeline = { labels: [label(0, 10, 5), label(0, 10)], conflicts: [conflict(0, 1, 2, 4)] };
  const second = async (model) => (await labelTimeline(timeline, { model, method: 'ilp' })).active[1];
  expect(await Promise.all(MODELS.map(second))).toEqual([[], [[0, 2]], [[4, 10]]]);
});

test('an exchange undoes a greedy first choice', async () => {
  const timeline = {
    labels: [label(0, 5), label(0, 4), label(0, 4)],
    conflicts: [conflict(0, 1, 0, 4), conflict(0, 2, 0, 4)],
  };
  expect(await solve(timeline, { model: 'AM1', method: 'greedy' })).toBe(8);
});

describe.each(METHODS)('%s', (method) => {
  const options = { model: 'AM2', k: 1, method };

  test('no labels, no presence and no room give nothing', async () => {
    const run = (labels, k) => labelTimeline({ labels, conflicts: [] }, { ...options, k });
    expect(await run([], 1)).toEqual({ active: [], value: 0 });
    expect(await run([{ presence: [] }, label(3, 3)], 1)).toEqual({ active: [[], []], value: 0 });
    expect(await run([label(0, 1)], 0)).toEqual({ active: [[]], value: 0 });
  });

  test('intervals that touch neither conflict nor count twice', async () => {
    expect(await solve({ labels: [label(0, 5), label(5, 9)], conflicts: [conflict(0, 1, 0, 9)] }, options)).toBe(9);
  });

  test('a conflict that is under way when the witness appears justifies an end, at epoch times', async () => {
    const t = 1.7e12;
    const timeline = { labels: [label(t, t + 9), label(t + 4.5, t + 9, 3)], conflicts: [conflict(0, 1, t, t + 9)] };
    expect(await solve(timeline, options)).toBe(18);
  });

  test('a huge k is no cap', async () => {
    const labels = Array.from({ length: 500 }, () => label(0, 2));
    expect(await solve({ labels, conflicts: [conflict(0, 1, 1, 2)] }, { ...options, k: 1e12 })).toBe(999);
  });
});

const two = [label(0, 1), label(0, 1)];
test.each([
  [{ labels: undefined }, {}, /labels must be an array, but is undefined/],
  [{ labels: [label(0, NaN)] }, {}, /labels\[0\].presence\[0\]\[1\] must be a finite number, but is NaN/],
  [{ labels: [label(2, 1)] }, {}, /no earlier than its start/],
  [{ labels: [label(0, 1, -1)] }, {}, /weight must be zero or more/],
  [{ labels: [label(-1e308, 1e308)] }, {}, /sum of all presences/],
  [{ labels: [{ presence: [...label(0, 2).presence, [1, 3]] }] }, {}, /not to overlap/],
  [{ conflicts: [conflict(0, 2, 0, 1)] }, {}, /index of one of 2 labels, but is 2/],
  [{ conflicts: [conflict(0.5, 1, 0, 1)] }, {}, /index/],
  [{ conflicts: [conflict(1, 1, 0, 1)] }, {}, /another label/],
  [{}, { method: 'best' }, /method must be one of/],
  [{}, { model: 'AM4' }, /model must be one of/],
  [{}, { k: 1.5 }, /k must be a whole number/],
  [{}, { method: 'dp' }, /k must be given for method 'dp'/],
  [{}, { method: 'dp', model: 'AM3', k: 1 }, /'AM1' or 'AM2' for method 'dp'/],
])('rejects malformed input: %j %j', async (timeline, options, message) => {
  const call = labelTimeline(
    { labels: two, conflicts: [], ...timeline },
    { model: 'AM1', method: 'greedy', ...options },
  );
  await expect(call).rejects.toThrow(message);
});

test.each([
  ['dp', 'AM1', { labels: Array(60).fill(label(0, 1)), conflicts: [] }, /too large.*'dp'/],
  ['ilp', 'AM3', movingSquares(seededRandom(5), 200, 6), /too large.*'ilp'.*variables/],
  ['ilp', 'AM3', movingSquares(seededRandom(5), 20, 4), /too large.*'ilp'.*time limit/],
])('%s rejects what is too large for it (%#)', async (method, model, timeline, message) => {
  await expect(labelTimeline(timeline, { model, method, k: 30, timeLimit: 1e-6 })).rejects.toThrow(message);
});
