/** The page in Chromium, on simulated traffic: time a frame, memory over a day, and bytes before the first traffic. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { startServer } from '../apps/server/src/testing/cli.ts';
import { launchChromium } from '../e2e/testing/chromium.ts';
import { callsigns, csvOf, type Flight, flightsAround, RECORDING_START } from '../e2e/testing/flights.ts';
import { bar, mean, note, spreadOf } from './kit/measure.ts';

/** `tdur` is microseconds of its thread's CPU time. */
type TraceEvent = { name: string; tdur?: number };

const DESKTOP = { width: 1920, height: 1080 };
const HOUR_S = 3600;
const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
const browser = await launchChromium();

function recording(flights: Flight[], interval: number): string {
  const file = join(folder, 'tracks.csv');
  writeFileSync(file, csvOf(flights, interval));
  return file;
}

async function withPage(args: string[], viewport: typeof DESKTOP, use: (page: Page, url: string) => Promise<void>) {
  const server = await startServer(args);
  const page = await browser.newPage({ viewport, colorScheme: 'dark' });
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

/** Counts the animation frames in which anything is drawn. */
function countFrames(): void {
  const counter = { frames: 0, last: 0 };
  Object.assign(window, { counter });
  const { drawElements } = WebGL2RenderingContext.prototype;
  WebGL2RenderingContext.prototype.drawElements = function (...args) {
    const now = Number(document.timeline.currentTime);
    if (now !== counter.last) Object.assign(counter, { frames: counter.frames + 1, last: now });
    drawElements.apply(this, args);
  };
}

async function frameTime(page: Page, url: string, count: number, atMost: number): Promise<void> {
  const [WARM_UP_FRAMES, RUNS, FRAMES_A_RUN] = [60, 5, 20];
  await page.addInitScript(countFrames);
  await page.goto(`${url}#map=7/0/0`);
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const frames = () => page.evaluate(() => (window as unknown as { counter: { frames: number } }).counter.frames);
  const readAfter = async (more: number) => {
    const goal = (await frames()) + more;
    await until(page, async () => (await frames()) >= goal);
    const [{ metrics }, drawn] = await Promise.all([session.send('Performance.getMetrics'), frames()]);
    const ms = (name: string) => 1000 * (metrics.find((metric) => metric.name === name)?.value ?? NaN);
    const own = ms('ScriptDuration') + ms('RecalcStyleDuration') + ms('LayoutDuration');
    return { drawn, own, all: ms('TaskDuration'), at: performance.now() };
  };

  await until(page, async () => (await targetCount(page)) >= count);
  const readings = [await readAfter(WARM_UP_FRAMES)];
  while (readings.length <= RUNS) readings.push(await readAfter(FRAMES_A_RUN));
  const perFrame = (key: 'own' | 'all' | 'at') =>
    spreadOf(readings.slice(1).map((now, i) => (now[key] - readings[i][key]) / (now.drawn - readings[i].drawn)));
  const { targets } = await page.evaluate(() => window.datablock.frame());
  const name = `${targets.length} targets, ${targets.filter(({ label }) => label).length} labels`;
  bar(`${name}: main-thread ms a frame`, perFrame('all'), { atMost });
  note('of which script, style and layout', perFrame('own'));
  await browser.startTracing(page, { categories: ['devtools.timeline'] });
  const traced = await frames();
  const { drawn } = await readAfter(FRAMES_A_RUN);
  const { traceEvents } = JSON.parse(String(await browser.stopTracing())) as { traceEvents: TraceEvent[] };
  const drawing = traceEvents.reduce((sum, { name, tdur = 0 }) => sum + (name === 'FireAnimationFrame' ? tdur : 0), 0);
  note('of which sampling, painting and drawing the frame', drawing / 1000 / (drawn - traced));
  note('frames a second, drawn in software', 1000 / perFrame('at').median);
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

try {
  console.log('The traffic is simulated.');
  await withPage(['serve'], DESKTOP, firstLoad);
  for (const [count, atMost] of [
    [1000, 4],
    [10_000, 8],
  ]) {
    // A pixel is 611 m, and none of the flights leaves the screen. They are spread across it by turns.
    const flights = flightsAround([0, 0], callsigns(count), 250_000).map((flight, i): Flight => ({
      ...flight,
      start: [flight.start[0] + ((i % 3) - 1) * 2.3, flight.start[1]],
    }));
    const args = ['replay', recording(flights, 30), '--speed=3'];
    await withPage(args, DESKTOP, (page, url) => frameTime(page, url, count, atMost));
  }
  // A new id every ten seconds, each heard for twenty minutes.
  const day = flightsAround([0, 0], callsigns(9000)).map((flight, i): Flight => ({
    ...flight,
    heard: [[i * 10, i * 10 + 1200]],
  }));
  await withPage(['replay', recording(day, 60), '--speed=1000'], { width: 640, height: 480 }, dayOfTraffic);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
