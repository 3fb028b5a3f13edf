import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../random.ts';
import { labelPanorama } from './label-panorama.ts';
import { costOf, leastCost, leastOffCentre, offCentre } from './testing/brute-force.ts';
import { faultsOfResult } from './testing/validate.ts';

const sitesOf = (...rows) => rows.map(([x, w, more]) => ({ x, w, ...more }));

/** Lengths are small whole numbers, so that sites share an x and labels touch each other, leaders and borders. */
function instance(seed, most) {
  const random = seededRandom(seed);
  const pick = (from, to) => from + Math.floor(random() * (to - from + 1));
  const width = pick(3, 12);
  const sites = Array.from({ length: pick(2, most) }, () => ({ x: pick(0, width), w: pick(1, 5) }));
  const options = { gap: pick(0, 3) === 0 ? 1 : 0, ...[{}, { width }, { width, wrap: true }][pick(0, 2)] };
  return { sites, options, pick, random };
}

async function expectBest(sites, options) {
  const least = leastCost(sites, options);
  const about = JSON.stringify({ sites, options });
  if (least === Infinity) return expect(labelPanorama(sites, options), about).rejects.toThrow(/no solution/);
  const result = await labelPanorama(sites, options);
  expect(faultsOfResult(sites, options, result), about).toEqual([]);
  expect(costOf(sites, options, result.labels), about).toBeCloseTo(least, 9);
  return result;
}

const weigh = ({ sites, random }) => sites.forEach((site) => (site.weight = random() * 3));
const offerAlternatives = ({ sites, options, pick }) => {
  options.wrap = false;
  for (const site of sites) if (pick(0, 1)) site.alternatives = [site.x + pick(-3, 3)];
};

describe('equals brute force', () => {
  test.each([
    ['MinRow', 120, 5, () => ({})],
    ['SingleRow', 150, 7, () => ({ rows: 1 })],
    ['MaxLabels', 120, 6, ({ pick }) => ({ rows: pick(2, 3) })],
    ['MaxWeight', 250, 6, (made) => (weigh(made), { rows: made.pick(1, 3) })],
    [
      'elite labels',
      200,
      6,
      ({ sites, pick }) => (sites.forEach((site) => (site.elite = pick(0, 2) === 0)), { rows: pick(1, 2) }),
    ],
    ['least leader length', 120, 5, ({ pick }) => ({ shortestLeaders: true, rows: [2, undefined][pick(0, 1)] })],
    ['alternatives in the fewest rows', 80, 4, (made) => (offerAlternatives(made), {})],
    ['alternatives in given rows', 120, 5, (made) => (offerAlternatives(made), { rows: made.pick(1, 2) })],
    ['two sides with weights', 15, 5, (made) => (weigh(made), { rows: made.pick(0, 2), rowsBelow: 1 })],
    ['two sides in the fewest rows', 15, 4, ({ pick }) => ({ rowsBelow: [1, Infinity][pick(0, 1)] })],
    ['two sides with short leaders', 10, 5, () => ({ rowsBelow: 1, shortestLeaders: true })],
  ])('%s', async (name, runs, most, vary) => {
    for (let run = 0; run < runs; run++) {
      const made = instance(run * 100 + name.length, most);
      const more = vary(made);
      await expectBest(made.sites, { ...made.options, ...more });
    }
  });

  test('centring', async () => {
    for (let seed = 0; seed < 200; seed++) {
      const made = instance(seed, 6);
      const sites = made.sites.filter(
        ({ x }, i) => made.sites.findIndex((other) => (other.x - x) % (made.options.width ?? 99) === 0) === i,
      );
      const { labels } = await labelPanorama(sites, { ...made.options, rows: 2 });
      const placed = sites.flatMap((site, i) => (labels[i] ? { ...site, ...labels[i] } : []));
      expect(offCentre(placed), `seed ${seed}`).toBeCloseTo(leastOffCentre(placed, made.options), 5);
    }
  });
});

test('the dynamic programs agree with the solver on larger instances, and tenths change nothing', async () => {
  for (let seed = 0; seed < 6; seed++) {
    const { options, pick, random } = instance(seed, 2);
    if (options.width) options.width = 40;
    const sites = Array.from({ length: 9 }, () => ({
      x: pick(0, 40),
      w: pick(4, 14),
      weight: seed % 2 ? random() : 1,
    }));
    const { value } = await labelPanorama(sites, { ...options, rows: 2 });
    expect((await labelPanorama(sites, { ...options, rows: 0, rowsBelow: 2 })).value).toBeCloseTo(value, 9);

    const tenths = sites.map((site) => ({ ...site, x: site.x / 10, w: site.w / 10 }));
    const small = { ...options, rows: 2, gap: options.gap / 10, width: options.width && options.width / 10 };
    const result = await labelPanorama(tenths, small);
    expect(faultsOfResult(tenths, small, result)).toEqual([]);
    expect(result.value).toBeCloseTo(value, 9);
  }
});

test.each([
  {},
  { rows: 4 },
  { rows: 3, gap: 5, width: 1280 },
  { rows: 3, width: 1280, wrap: true },
  { width: 9000, wrap: true },
])('a crowded picture is valid with %o', async (options) => {
  const random = seededRandom(5);
  const sites = Array.from({ length: 80 }, () => ({
    x: Math.floor(random() * 1280),
    w: 30 + random() * 150,
    weight: random(),
  }));
  expect(faultsOfResult(sites, options, await labelPanorama(sites, options))).toEqual([]);
});

describe('where the paper and brute force part', () => {
  test('the most labels up to an elite one may leave no room after it', async () => {
    // With the first label in, the elite one ends at 6 and shuts out the last two. Without it, it ends at 1.
    const sites = sitesOf([0, 6], [1, 6, { elite: true }], [2, 1], [3, 1]);
    expect((await expectBest(sites, { rows: 1 })).labels.map(Boolean)).toEqual([false, true, true, true]);
  });

  test('a ring is not solved by cutting it open', async () => {
    const sites = sitesOf([0, 4], [3, 4], [6, 4]);
    expect((await expectBest(sites, {})).rows).toBe(1);
    expect((await expectBest(sites, { width: 9, wrap: true })).rows).toBe(2);
  });

  test('of two sites at one x, either may have to go left', async () => {
    for (const sites of [sitesOf([2, 2], [2, 5]), sitesOf([2, 5], [2, 2])])
      expect((await expectBest(sites, { width: 7 })).rows).toBe(1);
  });
});

describe('awkward input', () => {
  test('no sites', async () => {
    for (const options of [undefined, { rows: 2 }, { width: 9, wrap: true }, { rowsBelow: 1 }])
      expect(await labelPanorama([], options)).toEqual({ labels: [], rows: 0, value: 0 });
  });

  test('a lone label is centred, and one on a ring spans the x that was given', async () => {
    expect(await labelPanorama([{ x: 5, w: 4 }])).toEqual({ labels: [{ row: 0, left: 3 }], rows: 1, value: 1 });
    const { labels } = await labelPanorama(sitesOf([-1, 10], [721, 10]), { width: 360, wrap: true });
    expect(labels).toEqual([
      { row: 0, left: -10 },
      { row: 0, left: 720 },
    ]);
  });

  test('a label that is wider than the picture, or outside it, is left out or refused', async () => {
    const sites = sitesOf([5, 11], [5, 10], [12, 1]);
    expect((await labelPanorama(sites, { rows: 3, width: 10 })).labels).toEqual([null, { row: 0, left: 0 }, null]);
    await expect(labelPanorama(sites, { width: 10 })).rejects.toThrow(/no solution/);
    await expect(labelPanorama(sites, { width: 10, wrap: true })).rejects.toThrow(/no solution/);
  });

  test('many sites at one x', async () => {
    const sites = Array.from({ length: 41 }, (_, i) => ({ x: 4, w: 1 + i, weight: i }));
    expect((await labelPanorama(sites)).rows).toBe(21);
    const few = sites.slice(0, 8);
    expect((await labelPanorama(few, { rows: 2 })).value).toBe(7 + 6 + 5 + 4);
    // Only the four narrowest fit to the left.
    const result = await labelPanorama(few.toReversed(), { width: 20 });
    expect(faultsOfResult(few.toReversed(), { width: 20 }, result)).toEqual([]);
    expect(result.rows).toBe(4);
  });

  test('a long picture is solved in parts', async () => {
    const sites = Array.from({ length: 3300 }, (_, i) => ({ x: 100 * Math.floor(i / 3) + (i % 3), w: 10 }));
    expect(await labelPanorama(sites)).toMatchObject({ rows: 2, value: 3300 });
  });

  test.each([
    [undefined, {}, 'sites must be an array'],
    [[null], {}, 'sites[0] must be an object'],
    [[{ x: NaN, w: 1 }], {}, 'sites[0].x'],
    [[{ x: 0, w: -1 }], {}, 'sites[0].w'],
    [[{ x: 0, w: 1, weight: -1 }], {}, 'sites[0].weight'],
    [[{ x: 0, w: 1, alternatives: ['2'] }], {}, 'sites[0].alternatives[0]'],
    [[{ x: 0, w: 1, alternatives: [2] }], { rowsBelow: 1 }, 'rowsBelow'],
    [[], null, 'options'],
    [[], { rows: 1.5 }, 'rows'],
    [[], { gap: -1 }, 'gap'],
    [[], { width: 0 }, 'width'],
    [[], { wrap: true }, 'width must be given with wrap'],
    [[], { wrap: 360, width: 360 }, 'wrap'],
  ])('%j with %j is malformed', async (sites, options, cause) => {
    await expect(labelPanorama(sites, options)).rejects.toThrow(`Malformed input: ${cause}`);
  });

  test.each([
    [5000, {}],
    [2500, { rows: 4 }],
    [200, { rows: 3, rowsBelow: 1 }],
  ])('%d sites with %j are too many', async (length, options) => {
    const sites = Array.from({ length }, (_, x) => ({ x, w: 50 }));
    await expect(labelPanorama(sites, options)).rejects.toThrow(/too large/);
  });
});
