// Saves the README's pictures, docs/images/display.png and profile.png, from simulated traffic.
// `npm run pictures` runs it. With a picture's name as its argument, it takes only that one.
import { startServer } from '../apps/server/src/testing/cli.ts';
import { launchChromium } from '../e2e/testing/chromium.ts';
import { inRoot } from './root.js';

const SCREEN = { viewport: { width: 1280, height: 720 }, deviceScaleFactor: 2, colorScheme: 'dark' };
/** The wait lets the first labels fade in, and the history dots arrive. */
const SETTLE_S = 8;

const frameOf = (page) => page.evaluate(() => window.datablock.frame());

async function settle(page) {
  let start = 0;
  for (let now = 0; !start || now < start + SETTLE_S; now = (await frameOf(page)).t) {
    start ||= now;
    await page.waitForTimeout(250);
  }
}

/** Clears some of the sector's aircraft and hands others over, and then opens the list of levels at a label. */
async function workTheSector(page, url) {
  const cruising = async () =>
    (await frameOf(page)).targets
      .filter(({ label, lines }) => label && lines.length === 3 && lines[1].endsWith(' '))
      .sort((a, b) => Math.hypot(a.x - 640, a.y - 280) - Math.hypot(b.x - 640, b.y - 280));
  for (const [i, { id, lines }] of (await cruising()).entries()) {
    const cleared = parseInt(lines[1]) - 40;
    const edit = i >= 12 ? { state: 'handed over' } : [undefined, { cleared }, undefined, { assigned: 420 }][i % 4];
    if (edit) await fetch(`${url}api/targets/${id}`, { method: 'PATCH', body: JSON.stringify(edit) });
  }
  await settle(page);
  const [{ label }] = await cruising();
  await page.mouse.click(label[0] + 12, label[1] + 22);
  await page.getByRole('dialog').waitFor();
}

const PICTURES = {
  display: { flags: [], fragment: '#map=5.2/50.3/3.5' },
  profile: {
    flags: ['--profile', inRoot('examples/en-route/profile.json')],
    fragment: '#map=5.7/48.4/6.2',
    prepare: workTheSector,
  },
};

const browser = await launchChromium();
try {
  for (const [name, { flags, fragment, prepare }] of Object.entries(PICTURES)) {
    if ((process.argv[2] ?? name) !== name) continue;
    const [path, server] = [inRoot(`docs/images/${name}.png`), await startServer(['serve', ...flags])];
    try {
      const page = await browser.newPage(SCREEN);
      page.setDefaultTimeout(120_000);
      await page.goto(server.url + fragment);
      await settle(page);
      await prepare?.(page, server.url);
      await page.screenshot({ path });
      await page.close();
      console.log(path);
    } finally {
      await server.stop();
    }
  }
} finally {
  await browser.close();
}
