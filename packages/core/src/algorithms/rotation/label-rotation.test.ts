import { describe, expect, test } from 'vitest';
import { labelRotation } from '../../library.ts';
import { seededRandom } from '../../random.ts';
import { optimalActivity } from './testing/brute-force.ts';
import { rotationFaults } from './testing/validate.ts';

const TURN = 2 * Math.PI;
const GREEDY = ['greedy-max', 'greedy-low-cost', 'greedy-best-ratio'];
const METHODS = [...GREEDY, 'quarter', 'ilp'];
const MODELS = ['all-or-nothing', 1, 2, Infinity].flatMap((ranges) =>
  ['soft', 'hard'].map((conflicts) => ({ ranges, conflicts })),
);
const SOFT = { ranges: 1, conflicts: 'soft', method: 'ilp' };

/** Whole coordinates make labels touch and sites coincide. A label sits on a corner, or off on a leader. */
function randomSites(seed, count, side) {
  const random = seededRandom(seed);
  const below = (limit) => (seed % 2 ? Math.floor(random() * limit) : random() * limit);
  return Array.from({ length: count }, () => {
    const [w, h, leader] = [2 + below(5), 1 + below(3), random() < 0.4 ? below(4) : 0];
    const [left, top] = [w, h].map((size) => (random() < 0.5 ? leader : -size - leader));
    return { x: below(side), y: below(side), w, h, left, top };
  });
}
const square = (x, y, more) => ({ x, y, w: 1, h: 1, left: 0, top: 0, ...more });

describe.each(MODELS)('with $ranges ranges and $conflicts conflicts', (model) => {
  test('the ILP equals brute force, and no heuristic beats it', async () => {
    for (let seed = 1; seed <= 6; seed++) {
      const sites = randomSites(seed, model.ranges === 2 ? 3 : 4, 7);
      const best = optimalActivity(sites, model);
      for (const method of METHODS) {
        const result = await labelRotation(sites, { ...model, method });
        expect(rotationFaults(sites, model, result), `${method}, seed ${seed}`).toEqual([]);
        expect(result.value).toBeLessThan(best.value + 1e-5);
        if (method === 'ilp') expect(result.value, `seed ${seed}`).toBeCloseTo(best.value, 5);
      }
      const bare = await labelRotation(sites, { ...model, method: 'quarter', fill: 'none', improve: false });
      expect(bare.value).toBeGreaterThan(best.value / 4 - 1e-5);
      const fewest = await labelRotation(sites, { ...model, method: 'ilp', fewestRanges: true });
      expect(rotationFaults(sites, model, fewest)).toEqual([]);
      expect(fewest.value).toBeCloseTo(best.value, 5);
      expect(fewest.active.flat().length, `seed ${seed}`).toBe(best.ranges);
    }
  });

  test('the heuristics are valid in a crowd, and local search never loses', async () => {
    for (const [seed, method] of GREEDY.entries()) {
      const sites = randomSites(seed, 12, 20);
      const plain = await labelRotation(sites, { ...model, method, improve: false });
      const improved = await labelRotation(sites, { ...model, method, improve: true });
      expect([plain, improved].flatMap((result) => rotationFaults(sites, model, result))).toEqual([]);
      expect(improved.value).toBeGreaterThan(plain.value - 1e-9);
    }
  });

  test.each(METHODS)('%s takes no sites, touching labels and coincident sites', async (method) => {
    const run = (sites) => labelRotation(sites, { ...model, method });
    expect(await run([])).toEqual({ active: [], value: 0 });
    expect((await run([square(5, 5), square(5, 5, { left: -1 })])).active).toEqual([[[0, TURN]], [[0, TURN]]]);
    expect((await run([square(0, 0, { left: 0.1, w: 0.2 }), square(0, 0, { left: 0.3 })])).value).toBe(2 * TURN);
    expect((await run([square(0, 0, { w: 3, h: 4 }), square(5, 0, { w: 3, h: 4 })])).value).toBe(2 * TURN);
    expect((await run([square(5, 5), square(5, 5), square(5, 5)])).value).toBeCloseTo(TURN, 9);
  });
});

test('angles turn from x towards y, and a range may run past a full turn', async () => {
  const sites = [square(0, 0, { w: 2, h: 2 }), square(1, 0, { left: 50 })];
  expect((await labelRotation(sites, { ...SOFT, conflicts: 'hard' })).active[0]).toEqual([[TURN / 4, TURN]]);
  sites[1] = square(0, -1, { left: 50 });
  expect((await labelRotation(sites, { ...SOFT, conflicts: 'hard' })).active[0]).toEqual([[TURN / 2, 1.25 * TURN]]);
});

test('the greedy methods that weigh costs pass over a label that blocks two', async () => {
  const sites = [square(0, 0, { w: 3 }), square(0, 0), square(0, 0, { left: 2 })];
  for (const method of GREEDY.slice(1))
    expect((await labelRotation(sites, { ...SOFT, method, improve: false })).active[0]).toEqual([]);
});

test('the validator finds overlaps, covered sites and extra ranges', () => {
  const sites = [square(0, 0), square(0.5, 0)];
  // prettier-ignore
  const active = [[[0, TURN]], [[0, 1], [2, 3]]];
  expect(rotationFaults(sites, { ranges: 1, conflicts: 'hard' }, { active, value: 0 })).toEqual(
    expect.arrayContaining(['0 overlaps 1', '0 covers a site', '1 has too many ranges', 'the value is wrong']),
  );
});

test.each([
  [null, SOFT, 'sites must be an array'],
  [[square(NaN, 0)], SOFT, 'sites[0].x'],
  [[square(0, 1e200)], SOFT, 'sites[0].y'],
  [[square(0, 0, { w: 0 })], SOFT, 'sites[0].w'],
  [[square(0, 0, { top: undefined })], SOFT, 'sites[0].top'],
  [[], undefined, 'options'],
  [[], { ...SOFT, ranges: 0 }, 'ranges'],
  [[], { ...SOFT, ranges: 1.5 }, 'ranges'],
  [[], { ...SOFT, conflicts: 'firm' }, 'conflicts'],
  [[], { ...SOFT, method: 'best' }, 'method'],
  [[], { ...SOFT, improve: 1 }, 'improve'],
])('malformed input %# is rejected by name', async (sites, options, name) => {
  await expect(labelRotation(sites, options)).rejects.toThrow(name);
});

test.each([
  ['ilp', 300],
  ['quarter', 300],
  ['greedy-best-ratio', 800],
  ['greedy-max', 5000],
])('%s refuses a cluster of %i labels', async (method, count) => {
  await expect(labelRotation(randomSites(2, count, 3), { ...SOFT, method })).rejects.toThrow(/too large/);
});
