/**
 * The page in Chromium, on simulated traffic: time a frame, memory over a day, and bytes before the first traffic.
 * PAGE_PARTS picks some of them, such as `PAGE_PARTS=bytes,1000`.
 */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BrowserContextOptions, Page } from 'playwright-core';
import { startServer } from '../apps/server/src/testing/cli.ts';
import { launchChromium } from '../e2e/testing/chromium.ts';
import { callsigns, csvOf, type Flight, flightsAround, RECORDING_START } from '../e2e/testing/flights.ts';
import { bar, mean, note, spreadOf } from './kit/measure.ts';

/** A trace event has `ts` and `dur` in wall-clock microseconds, and `tdur` in those of its thread's CPU. */
type TraceEvent = { name: string; pid: number; tid: number; ts: number; dur?: number; tdur?: number };

/** The work outside frames is shared among this many frames a second. */
const FRAME_RATE = 60;
const DESKTOP = { viewport: { width: 1920, height: 1080 } };
/**
 * Without a GPU, the main thread copies all the canvas's pixels in each frame, and filling them takes all the cores.
 * A low ratio leaves out most of that, and the page has the same targets, labels and vertices to make.
 */
const PIXEL_RATIO = Number(process.env.PAGE_PIXEL_RATIO ?? 0.25);
/** Layout for the panels' text is done within a frame, but no more often when there are more frames. */
const PANEL_WORK = ['UpdateLayoutTree', 'Layout', 'Paint'];
const HOUR_S = 3600;
const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
const browser = await launchChromium();

function recording(flights: Flight[], interval: number): string {
  const file = join(folder, 'tracks.csv');
  writeFileSync(file, csvOf(flights, interval));
  return file;
}

async function withPage(
  args: string[],
  screen: BrowserContextOptions,
  use: (page: Page, url: string) => Promise<void>,
) {
  const server = await startServer(args);
  const page = await browser.newPage({ ...screen, colorScheme: 'dark' });
  try {
    await use(page, server.url);
  } finally {
    await page.close();
    await server.stop();
  }
}

/** Playwright's own waiting needs `eval`, which the page's policy forbids. */
async function until(page: Page, test: () => Promise<boolean>): Promise<void> {
  for (const deadline = Date.now() + 180_000; !(await test()); await page.waitForTimeout(100))
    if (Date.now() > deadline) throw new Error('The page did not get there in three minutes');
}

const targetCount = (page: Page) => page.evaluate(() => window.datablock.frame().targets.length);

/** Adds up all that has arrived, as it was on the wire, in the frame that first shows traffic. */
function weighFirstLoad(): void {
  let bytes = 0;
  window.WebSocket = class extends WebSocket {
    constructor(url: string | URL, protocols?: string | string[]) {
      super(url, protocols);
      this.addEventListener('message', ({ data }) => (bytes += (data as ArrayBuffer).byteLength));
    }
  };
  const look = () => {
    if (!window.datablock?.frame().targets.length) return void requestAnimationFrame(look);
    const loads = ['navigation', 'resource'].flatMap((type) => performance.getEntriesByType(type));
    for (const load of loads) bytes += (load as PerformanceResourceTiming).transferSize;
    document.documentElement.dataset.bytes = String(bytes);
  };
  look();
}

async function firstLoad(page: Page, url: string): Promise<void> {
  await page.addInitScript(weighFirstLoad);
  await page.goto(url);
  const bytes = await page.locator('html[data-bytes]').getAttribute('data-bytes', { timeout: 180_000 });
  bar('kB received before the first traffic is drawn', Number(bytes) / 1000, { atMost: 600 });
}

/**
 * The page skips frames in which nothing would visibly move. A mouse that keeps moving has it draw every one.
 * Each frame that is drawn is counted, and marked in the trace.
 */
function drawEveryFrame(): void {
  let [frames, isDrawn] = [0, false];
  const { drawElements } = WebGL2RenderingContext.prototype;
  WebGL2RenderingContext.prototype.drawElements = function (...args) {
    if (!isDrawn) console.timeStamp('drawn');
    isDrawn = true;
    drawElements.apply(this, args);
  };
  Object.assign(window, { framesDrawn: () => frames });
  const map = document.querySelector('.map') as Element;
  const move = () => {
    if (isDrawn) frames++;
    isDrawn = false;
    map.dispatchEvent(new PointerEvent('pointermove', { clientX: 960 + (frames % 100), clientY: 540 }));
    requestAnimationFrame(move);
  };
  move();
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const cpuMs = (events: TraceEvent[]) => sum(events.map(({ tdur = 0 }) => tdur)) / 1000;
const within = (outer: TraceEvent, { ts }: TraceEvent) => ts >= outer.ts && ts < outer.ts + (outer.dur ?? 0);

/** Splits the main thread's time between the frames drawn and all other work. */
function costsIn(trace: TraceEvent[]) {
  const main = trace.find(({ name }) => name === 'TimeStamp');
  if (!main) throw new Error('No frame was drawn');
  const named = (wanted: string) =>
    trace.filter(({ name, pid, tid }) => name === wanted && pid === main.pid && tid === main.tid);
  const [tasks, marks] = [named('RunTask'), named('TimeStamp')];
  const frames = tasks.filter((task) => marks.some((mark) => within(task, mark)));
  const callbacks = named('FireAnimationFrame').filter((callback) => frames.some((task) => within(task, callback)));
  const panels = PANEL_WORK.flatMap(named)
    .filter((work) => frames.some((task) => within(task, work)))
    .filter((work, _, all) => !all.some((outer) => outer.ts < work.ts && within(outer, work)));
  const inFrames = cpuMs(frames) - cpuMs(panels);
  const seconds =
    (Math.max(...tasks.map(({ ts, dur = 0 }) => ts + dur)) - Math.min(...tasks.map(({ ts }) => ts))) / 1e6;
  return {
    frame: inFrames / frames.length,
    script: cpuMs(callbacks) / frames.length,
    other: (cpuMs(tasks) - inFrames) / seconds,
    raw: cpuMs(tasks) / frames.length,
    rate: frames.length / seconds,
  };
}

async function frameTime(page: Page, url: string, count: number, atMost: number): Promise<void> {
  const [WARM_UP, RUN, RUNS] = [{ frames: 60, ms: 5000 }, { frames: 10, ms: 2000 }, 5];
  await page.goto(`${url}#map=7/0/0`);
  await until(page, async () => (await targetCount(page)) >= count);
  await page.evaluate(drawEveryFrame);
  const drawn = () => page.evaluate(() => (window as unknown as { framesDrawn(): number }).framesDrawn());
  const watch = async ({ frames, ms }: typeof RUN) => {
    const goal = (await drawn()) + frames;
    await page.waitForTimeout(ms);
    await until(page, async () => (await drawn()) >= goal);
  };

  await watch(WARM_UP);
  const runs: ReturnType<typeof costsIn>[] = [];
  while (runs.length < RUNS) {
    await browser.startTracing(page, { categories: ['devtools.timeline', 'disabled-by-default-devtools.timeline'] });
    await watch(RUN);
    runs.push(costsIn((JSON.parse(String(await browser.stopTracing())) as { traceEvents: TraceEvent[] }).traceEvents));
  }
  const { targets } = await page.evaluate(() => window.datablock.frame());
  const name = `${targets.length} targets, ${targets.filter(({ label }) => label).length} labels`;
  const total = spreadOf(runs.map(({ frame, other }) => frame + other / FRAME_RATE));
  const spread = (key: keyof (typeof runs)[0]) => spreadOf(runs.map((run) => run[key]));
  bar(`${name}: main-thread ms a frame, at ${FRAME_RATE} frames a second`, total, { atMost });
  note('ms in a frame itself', spread('frame'));
  note('of which in animation callbacks', spread('script'));
  note('ms a second of other work', spread('other'));
  note(`frames a second, drawn in software at pixel ratio ${PIXEL_RATIO}`, spread('rate'));
  note('ms in all tasks, for each of those frames', spread('raw'));
}

async function dayOfTraffic(page: Page, url: string): Promise<void> {
  await page.addInitScript(() => localStorage.setItem('datablock.settings', '{"version":1,"trails":"all"}'));
  await page.goto(`${url}#map=6/0/0`);
  const session = await page.context().newCDPSession(page);
  const heaps: number[] = [];
  for (let hour = 2; hour <= 24; hour += 2) {
    const time = RECORDING_START + hour * HOUR_S;
    await until(page, () => page.evaluate((time) => window.datablock.frame().t >= time, time));
    await session.send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
    heaps.push((usedSize + backingStorageSize) / 2 ** 20);
  }
  const [middle, last] = [mean(heaps.slice(4, 8)), mean(heaps.slice(8))];
  note('heap in MB, hours 10 to 16', middle);
  note('heap in MB, hours 18 to 24', last);
  bar('the later over the earlier', last / middle, { atMost: 1.05 });
}

function crowd(count: number, atMost: number): Promise<void> {
  // A pixel is 611 m, and none of the flights leaves the screen. They are spread evenly across it.
  const flights = flightsAround([0, 0], callsigns(count), 250_000).map((flight, i): Flight => ({
    ...flight,
    start: [flight.start[0] + ((i % 3) - 1) * 2.3, flight.start[1]],
  }));
  // The replay starts late enough for every target to have its vector and all its dots.
  const from = new Date((RECORDING_START + 150) * 1000).toISOString();
  const args = ['replay', recording(flights, 30), '--speed=3', `--from=${from}`];
  return withPage(args, { ...DESKTOP, deviceScaleFactor: PIXEL_RATIO }, (page, url) =>
    frameTime(page, url, count, atMost),
  );
}

function day(): Promise<void> {
  // A new target appears every ten seconds, and is heard for twenty minutes.
  const flights = flightsAround([0, 0], callsigns(9000)).map((flight, i): Flight => ({
    ...flight,
    heard: [[i * 10, i * 10 + 1200]],
  }));
  return withPage(
    ['replay', recording(flights, 60), '--speed=1000'],
    { viewport: { width: 640, height: 480 } },
    dayOfTraffic,
  );
}

const PARTS = new Map([
  ['bytes', () => withPage(['serve'], DESKTOP, firstLoad)],
  ['1000', () => crowd(1000, 4)],
  ['10000', () => crowd(10_000, 8)],
  ['heap', day],
]);

try {
  console.log('The traffic is simulated.');
  for (const name of process.env.PAGE_PARTS?.split(',') ?? PARTS.keys()) {
    const part = PARTS.get(name);
    if (!part) throw new Error(`PAGE_PARTS has no part "${name}": choose from ${[...PARTS.keys()].join(', ')}`);
    await part();
  }
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
