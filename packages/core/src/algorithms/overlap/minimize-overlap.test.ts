import { describe, expect, test } from 'vitest';
import { minimizeOverlap } from '../../library.ts';
import { seededRandom } from '../../random.ts';
import { maximalCells } from './ply.ts';
import { rankedCandidates } from './sites.ts';

const METHODS = ['upper-left', 'lp-rounding', 'local-search', 'ilp'];

/** Coordinates are whole numbers, so that labels often touch and sites coincide. */
function randomSites(random, count, side, weights = [1]) {
  const below = (limit) => Math.floor(random() * limit);
  return Array.from({ length: count }, () => {
    return { x: below(side), y: below(side), w: 2 + below(4), h: 2 + below(2), weight: weights[below(weights.length)] };
  });
}

// prettier-ignore
const cornersOf = ({ x, y, w, h }) => [[x - w, y - h], [x, y - h], [x - w, y], [x, y]];

/** Measures the ply independently, by adding up the weights on each unit square. */
function countPly(sites, corners) {
  const cells = new Map();
  corners.forEach(([left, top], i) => {
    for (let x = left; x < left + sites[i].w; x++)
      for (let y = top; y < top + sites[i].h; y++)
        cells.set(x * 1000 + y, (cells.get(x * 1000 + y) ?? 0) + sites[i].weight);
  });
  return Math.max(0, ...cells.values());
}

function bruteForce(sites, corners = [], best = Infinity) {
  const ply = countPly(sites, corners);
  if (ply >= best || corners.length === sites.length) return Math.min(ply, best);
  return cornersOf(sites[corners.length]).reduce((best, corner) => bruteForce(sites, [...corners, corner], best), best);
}

/** Solves an instance, asserts that the labeling is valid, and returns it. */
async function solve(sites, method) {
  const result = await minimizeOverlap(sites, { method, timeLimit: Infinity });
  expect(result.corners.map((corner, i) => cornersOf(sites[i]).map(String).includes(String(corner)))).toEqual(
    sites.map(() => true),
  );
  expect(result.ply).toBeCloseTo(countPly(sites, result.corners), 9);
  return result;
}

test.each([[[1]], [[1, 2, 3]], [[0.7, 1.1, 1.3, 0.25]]])(
  'the ILP equals brute force and the others keep their bounds, with weights %j',
  async (weights) => {
    const random = seededRandom(1);
    for (let run = 0; run < 12; run++) {
      const sites = randomSites(random, 5 + (run % 4), 2 + (run % 3), weights);
      const best = bruteForce(sites);
      const [plain, rounded, searched, exact] = await Promise.all(METHODS.map((method) => solve(sites, method)));
      expect(exact.ply).toBeCloseTo(best, 9);
      expect(rounded.lowerBound).toBeLessThan(best + 1e-6);
      expect(rounded.ply).toBeLessThan(4 * rounded.lowerBound + 1e-6);
      const spread = (sizes) => Math.ceil(Math.max(...sizes) / Math.min(...sizes)) + 1;
      expect(plain.ply).toBeLessThanOrEqual(best * spread(sites.map(({ w }) => w)) * spread(sites.map(({ h }) => h)));
      expect(searched.ply).toBeLessThan(Math.min(plain.ply, best + Math.max(...weights)) + 1e-9);
    }
  },
);

test('the maximal cells are exactly the cells that no other cell contains', () => {
  const random = seededRandom(2);
  for (let run = 0; run < 30; run++) {
    const boxes = rankedCandidates(randomSites(random, 8, 8));
    const over = (x, y) =>
      [...boxes.keys()].filter((i) => {
        const { left, top, w, h } = boxes[i];
        return left <= x && x < left + w && top <= y && y < top + h;
      });
    const cells = [
      ...new Map(
        boxes.flatMap((a) => boxes.map((b) => over(a.left, b.top))).map((cell) => [String(cell), cell]),
      ).values(),
    ];
    const maximal = cells.filter(
      (cell) => !cells.some((other) => other !== cell && cell.every((i) => other.includes(i))),
    );
    const found = maximalCells(boxes, Infinity).map((cell) => cell.toSorted((a, b) => a - b));
    expect(found.map(String).sort()).toEqual(maximal.map(String).sort());
  }
});

test('a lone site has a lower bound of a quarter, and goes up and to the left', async () => {
  const sites = [{ x: 10, y: 20, w: 4, h: 2 }];
  expect((await minimizeOverlap(sites, { method: 'lp-rounding' })).lowerBound).toBeCloseTo(0.25);
  expect(await minimizeOverlap(sites, { method: 'upper-left' })).toEqual({ corners: [[6, 18]], ply: 1 });
});

test.each(METHODS)('%s takes no sites, and sites of no weight', async (method) => {
  expect(await minimizeOverlap([], { method })).toMatchObject({ corners: [], ply: 0 });
  expect((await solve(randomSites(seededRandom(1), 5, 2, [0]), method)).ply).toBe(0);
});

describe.each(['local-search', 'ilp'])('%s', (method) => {
  test.each([0.1, 1e12 + 0.1])('spreads identical sites at %d over the four corners', async (x) => {
    const sites = Array.from({ length: 41 }, () => ({ x, y: -x, w: 0.7, h: 0.3 }));
    expect((await minimizeOverlap(sites, { method })).ply).toBe(11);
  });
});

test('labels that overlap only through rounding touch', async () => {
  const sites = [0.1, 0.3].map((x) => ({ x, y: 0, w: 0.2, h: 1 }));
  expect((await minimizeOverlap(sites, { method: 'upper-left' })).ply).toBe(1);
});

test('local search is valid and repeatable on a crowd', async () => {
  const sites = randomSites(seededRandom(3), 300, 30, [1, 2]);
  const result = await solve(sites, 'local-search');
  expect(result.ply).toBeLessThan((await solve(sites, 'upper-left')).ply);
  expect(await minimizeOverlap(sites, { method: 'local-search' })).toEqual(result);
});

test('a crowd that is too large for the solver is still searched', async () => {
  const random = seededRandom(4);
  const sites = Array.from({ length: 400 }, () => ({ x: random() * 50, y: random() * 20, w: 60, h: 24 }));
  for (const method of ['ilp', 'lp-rounding'])
    await expect(minimizeOverlap(sites, { method })).rejects.toThrow(/too large/);
  expect((await minimizeOverlap(sites, { method: 'local-search' })).ply).toBeLessThan(126);
});

test.each([
  [{ x: NaN }, 'ilp', /sites\[0\].x must be a finite number, but is NaN/],
  [{ y: '3' }, 'ilp', /y must be a finite number, but is "3"/],
  [{ w: -1 }, 'ilp', /w must be a positive number/],
  [{ x: 1e30 }, 'ilp', /w must be large enough/],
  [{ weight: -1 }, 'ilp', /weight must be zero or more/],
  [{}, 'best', /method must be one of/],
])('rejects malformed input: %j %s', async (fields, method, message) => {
  await expect(minimizeOverlap([{ x: 0, y: 0, w: 1, h: 1, ...fields }], { method })).rejects.toThrow(message);
});
