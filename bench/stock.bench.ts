/** The page's own layers and picking, beside the parts of deck.gl that could do their jobs, in Chromium. */
import { build } from 'esbuild';
import { launchChromium } from '../e2e/testing/chromium.ts';
import { ROOT } from '../scripts/root.js';
import type { Job } from './kit/stock-jobs.ts';
import { note, spreadOf } from './kit/measure.ts';

const { outputFiles } = await build({
  entryPoints: [`${ROOT}/bench/kit/stock-jobs.ts`],
  bundle: true,
  write: false,
});
declare const stock: { JOBS: Record<string, Job>; timeJob(job: Job): Promise<Record<'own' | 'stock', number[]>> };

const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, deviceScaleFactor: 0.5 });
  await page.addScriptTag({ content: outputFiles[0].text });
  for (const name of await page.evaluate(() => Object.keys(stock.JOBS))) {
    const times = await page.evaluate((name) => stock.timeJob(stock.JOBS[name]), name);
    note(`${name}, times as long with deck.gl's own`, spreadOf(times.stock.map((ms, i) => ms / times.own[i])));
    note('ms with ours', spreadOf(times.own));
  }
} finally {
  await browser.close();
}
