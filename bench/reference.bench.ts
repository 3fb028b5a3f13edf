// What the real reference tables add to the server's start and to the page's first load. It needs them in ../shared.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { chartsIn } from '../apps/server/src/reference/charts.ts';
import { DataFolder } from '../apps/server/src/reference/data-folder.ts';
import { startServer } from '../apps/server/src/testing/cli.ts';
import { launchChromium } from '../e2e/testing/chromium.ts';
import { SHARED } from '../scripts/shared-folder.js';
import { bar, note } from './kit/measure.ts';

const TABLES = join(SHARED, 'reference');

async function cpuMs(work: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** Counts the page's requests for the chart that are made before it has drawn any traffic. */
async function chartRequests(): Promise<{ early: number; bytes: number }> {
  const [server, browser] = await Promise.all([startServer(['sim:', '--data', TABLES]), launchChromium()]);
  try {
    const page = await browser.newPage({ viewport: { width: 640, height: 400 } });
    page.setDefaultTimeout(120_000);
    await page.addInitScript(() => {
      const [real, early] = [window.fetch, [] as string[]];
      Object.assign(window, { early });
      window.fetch = (...args) => {
        const [url] = args;
        if (typeof url === 'string' && url.startsWith('chart/') && window.datablock.frame().t === 0) early.push(url);
        return real(...args);
      };
    });
    const answered = page.waitForResponse(/\/chart\//);
    await page.goto(`${server.url}#map=11/51.47/-2`);
    const { length: bytes } = await (await answered).body();
    return { early: await page.evaluate(() => (window as unknown as { early: string[] }).early.length), bytes };
  } finally {
    await Promise.all([browser.close(), server.stop()]);
  }
}

if (existsSync(TABLES)) {
  // A server reads the tables once, before any of that code is warm, so there is no run to warm up.
  const folder = new DataFolder(TABLES, console.error);
  bar('CPU ms that the tables add to the start', await cpuMs(() => folder.lookUp()), { atMost: 300 });
  note(
    'CPU ms to read the runways and navaids, when a viewer first zooms in',
    await cpuMs(() => chartsIn(folder)('0,0')),
  );
  const { early, bytes } = await chartRequests();
  bar('requests for the tables before the first traffic is drawn', early, { atMost: 0 });
  note('kB of the chart for southern England, afterwards', bytes / 1000);
} else console.log('Skipped: there are no tables in ../shared/reference.');
