// Saves the README's picture, docs/images/display.png, from simulated traffic.
// `npm run pictures` runs it.
import { fileURLToPath } from 'node:url';
import { startServer } from '../apps/server/src/testing/cli.ts';
import { launchChromium } from '../e2e/testing/chromium.ts';

const OUTPUT = fileURLToPath(new URL('../docs/images/display.png', import.meta.url));
const SCREEN = { viewport: { width: 1280, height: 720 }, deviceScaleFactor: 2, colorScheme: 'dark' };
const FRAGMENT = '#map=5.2/50.3/3.5';
/** The wait lets the first labels fade in, and the history dots arrive. */
const SETTLE_S = 8;

const browser = await launchChromium();
const server = await startServer(['serve']);
try {
  const page = await browser.newPage(SCREEN);
  page.setDefaultTimeout(120_000);
  await page.goto(server.url + FRAGMENT);
  const trafficTime = () => page.evaluate(() => window.datablock.frame().t);
  let start = 0;
  for (let now = 0; !start || now < start + SETTLE_S; now = await trafficTime()) {
    start ||= now;
    await page.waitForTimeout(250);
  }
  await page.screenshot({ path: OUTPUT });
  console.log(OUTPUT);
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
