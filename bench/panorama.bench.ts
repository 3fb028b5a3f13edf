/** The experiments of the panorama paper (its section 5.2), and the stability of the tower's live layout. */
import { seededRandom } from '@datablock/core';
import { MemoryHistory } from '@datablock/history';
import { labelFrames } from '@datablock/session';
import { faultsOfResult } from '../packages/core/src/algorithms/panorama/testing/validate.ts';
import { labelPanorama, type PanoramaOptions, type PanoramaSite } from '../packages/core/src/library.ts';
import { stabilityMeter } from '../packages/core/src/tower/testing/stability.ts';
import { bar, mean, note, peakMb, show, type Spread, spreadOf } from './kit/measure.ts';
import { loadScene } from './kit/scenes.ts';

const PICTURE_PX = 1280;
/** The paper does not say what it did with draws that are too narrow for any name. Here they are drawn again. */
const WIDTH_PX = { mean: 108.52, deviation: 44.72, min: 1 };

/** With the stated widths, more labels fit than the paper reports. This padding on each reproduces its tables. */
const PADDING_PX = 20;
const COLUMNS = [8, 8, 8, 8, 30, 10];

type Random = () => number;

function widthOf(random: Random): number {
  const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const w = WIDTH_PX.mean + WIDTH_PX.deviation * normal;
  return w < WIDTH_PX.min ? widthOf(random) : w;
}

interface Experiment {
  title: string;
  options: PanoramaOptions;
  instances: number;
  /** The paper gives a mean result and a mean time for each number of sites. */
  paper: Record<number, [result: number, time: string]>;
  more?: (site: PanoramaSite, index: number, random: Random) => Partial<PanoramaSite>;
  /** The paper's model has no two sites at one x. */
  maySharePlaces?: boolean;
}

/** Solves seeded instances, and checks every result. */
async function measure({ title, options, instances, more, maySharePlaces }: Experiment, size: number, paddingPx = 0) {
  const [random, results, ms] = [seededRandom(size), [] as number[], [] as number[]];
  while (results.length < instances) {
    const xs: number[] = [];
    while (xs.length < size) {
      const x = Math.floor(random() * PICTURE_PX);
      if (maySharePlaces || !xs.includes(x)) xs.push(x);
    }
    const plain = xs.map((x) => ({ x, w: widthOf(random) + paddingPx }));
    const sites = plain.map((site, i) => ({ ...site, ...more?.(site, i, random) }));
    const start = performance.now();
    const result = await labelPanorama(sites, options);
    ms.push(performance.now() - start);
    const faults = faultsOfResult(sites, options, result);
    if (faults.length > 0) throw new Error(`${title}: ${faults.join(', ')}`);
    results.push(options.rows === undefined ? result.rows : result.labels.filter(Boolean).length);
  }
  return { result: show(mean(results)), ms: spreadOf(ms) };
}

/** Prints one table, and returns the milliseconds for its largest size. */
async function run(experiment: Experiment): Promise<Spread> {
  const { title, options, instances, paper } = experiment;
  const print = (...cells: unknown[]) =>
    console.log(cells.map((cell, i) => String(cell).padStart(COLUMNS[i])).join(''));
  console.log(`\n${title}: mean ${options.rows === undefined ? 'rows' : 'labels'} of ${instances} instances`);
  print('sites', 'ours', 'padded', 'paper', 'our ms', 'paper');
  let last = spreadOf([NaN]);
  for (const [size, [published, publishedTime]] of Object.entries(paper)) {
    const { result, ms } = await measure(experiment, Number(size));
    // Padded labels on two sides are left out, since the solver would take minutes.
    const padded = options.rowsBelow ? '' : (await measure(experiment, Number(size), PADDING_PX)).result;
    print(size, result, padded, published, show(ms), publishedTime);
    last = ms;
  }
  return last;
}

const MIN_ROW: Experiment = {
  title: 'Table I, MinRow',
  options: {},
  instances: 60,
  paper: {
    10: [2, '< 1 ms'],
    25: [5, '< 1 ms'],
    50: [17, '2 ms'],
    75: [35, '8 ms'],
    100: [49, '31 ms'],
    125: [62, '90 ms'],
    150: [75, '198 ms'],
  },
};
const MAX_LABELS: Experiment = {
  title: 'Table II, MaxLabels in 4 rows',
  options: { rows: 4 },
  instances: 60,
  paper: {
    10: [10, '< 1 ms'],
    25: [23, '< 1 ms'],
    50: [36, '< 1 ms'],
    75: [43, '2 ms'],
    100: [48, '5 ms'],
    125: [51, '10 ms'],
    150: [54, '17 ms'],
  },
};
const alternatives = ({ x }: PanoramaSite) => ({ alternatives: [x - 10, x - 5, x + 5, x + 10] });

bar('MinRow, 150 sites, ms', await run(MIN_ROW), { atMost: 20 });
bar('MaxLabels, 150 sites in 4 rows, ms', await run(MAX_LABELS), { atMost: 10 });
for (const [experiment, atMost] of [
  [MIN_ROW, 20],
  [MAX_LABELS, 10],
] as const) {
  const title = `${experiment.title}, where sites may share an x`;
  const times = await run({ ...experiment, title, paper: { 150: experiment.paper[150] }, maySharePlaces: true });
  bar('The same, ms', times, { atMost });
}
await run({
  title: 'Table III, MaxLabels in 50 rows',
  options: { rows: 50 },
  instances: 10,
  paper: { 50: [50, '8 ms'], 100: [99, '66 ms'], 125: [121, '135 ms'], 150: [143, '237 ms'] },
});
await run({
  title: 'Table IV, MaxWeight in 4 rows with ranks as weights',
  options: { rows: 4 },
  instances: 20,
  more: (_, index) => ({ weight: index + 1 }),
  paper: { 25: [23, '0.33 s'], 30: [26, '0.95 s'], 40: [30, '5.94 s'], 50: [34, '27.9 s'], 75: [40, '395 s'] },
});
const weighted = await run({
  title: 'Table V, MaxWeight in 4 rows with weights 1, 2, 4 and 8',
  options: { rows: 4 },
  instances: 20,
  more: (_site, _index, random) => ({ weight: 2 ** Math.floor(4 * random()) }),
  paper: {
    25: [23, '0.11 s'],
    30: [26, '0.2 s'],
    40: [30, '0.8 s'],
    50: [33, '2.56 s'],
    75: [39, '15.8 s'],
    100: [40, '55.2 s'],
  },
});
bar('MaxWeight, 100 sites, ms', weighted, { atMost: 500 });
await run({
  title: 'Table VI, MaxLabels in 3 rows above and 1 below',
  options: { rows: 3, rowsBelow: 1, timeLimit: 300 },
  instances: 3,
  paper: { 10: [10, '< 10 ms'], 25: [24, '30 ms'], 30: [29, '12 s'] },
});
await run({
  title: 'Table VII, MinRow with five places for each leader',
  options: {},
  instances: 5,
  more: alternatives,
  paper: { 25: [5, '1 ms'], 50: [17, '24 ms'], 100: [49, '660 ms'], 150: [75, '3.4 s'] },
});
await run({
  title: 'Table VII, MaxLabels in 4 rows with five places for each leader',
  options: { rows: 4 },
  instances: 3,
  more: alternatives,
  paper: { 25: [23, '12 ms'], 50: [36, '53 ms'], 100: [51, '516 ms'], 150: [57, '1.8 s'] },
});

const FPS = 10;
const { name, reports, settings, from, duration } = await loadScene('heathrow');
console.log(`\nThe live layout on ${name}, 120 degrees to the east, against solving each second afresh`);
const viewport = { azimuth: 90, fieldOfView: 120, width: settings.view.width };
const meter = stabilityMeter({ ...settings.view, elevation: 25 }, viewport, 4, settings.labelSize?.w ?? 0, FPS);
const watched = { settings: { ...settings, maxLabels: 1 }, from, duration, fps: FPS, causal: true };
for await (const frame of labelFrames(new MemoryHistory(reports), watched)) await meter.watch(frame);
const { faults, live, afresh, hops, changeRatio, weightRatio } = meter.result();
bar('Overlaps and crossings', faults.length, { atMost: 0 });
console.log(
  `     Row changes and blinks: ${live.rowChanges} and ${live.blinks}, against ${afresh.rowChanges} and ${afresh.blinks}`,
);
bar('Their ratio', changeRatio, { atMost: 0.25 });
bar('Share of the weight', weightRatio, { atLeast: 0.95 });
note('Hops along a row, as when two leaders pass', hops);
note('Peak memory, MB', peakMb());
