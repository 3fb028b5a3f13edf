// Builds the example apps against a tarball, outside the checkout, and uses them in Chromium.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import sirv from 'sirv';
import { launchChromium } from '../../e2e/testing/chromium.ts';
import { overlap } from '../../packages/core/src/geometry/box.ts';
import { inRoot } from '../root.js';

/** `copies` is how often the install must hold deck.gl, and `typed` is a use that must type-check. */
const EXAMPLES = {
  'deck-labels': {
    copies: 1,
    typed: `import { Deck } from '@deck.gl/core';
      import { PlannedLabelLayer } from 'datablock/deck';
      const data = [{ name: 'a' }];
      new Deck({ layers: [new PlannedLabelLayer<{ name: string }>({ data, getText: (boat) => boat.name, pickable: true })] });
      // @ts-expect-error A boat has no such field.
      new PlannedLabelLayer<{ name: string }>({ data, onLabels: ([{ object }]) => object.title });`,
  },
  'maplibre-labels': {
    copies: 0,
    typed: `import { PlannedLabels } from 'datablock/maplibre';
      import type { FeatureCollection } from 'geojson';
      import type { MapLibreMap } from 'maplibre-gl';
      declare const [map, data]: [MapLibreMap, FeatureCollection];
      const labels = new PlannedLabels({ getText: (feature) => feature.properties.name });
      map.addControl(labels);
      labels.setData(data);
      labels.setData({ type: 'FeatureCollection', features: [] });
      // @ts-expect-error The text is missing.
      new PlannedLabels({ leader: 20 });`,
  },
};

/** `npm` runs npm in a folder, and `typeCheck` checks a file there. */
export async function checkExamples(tarball, folder, { npm, typeCheck }) {
  for (const [name, { copies, typed }] of Object.entries(EXAMPLES)) {
    const app = join(folder, name);
    const filter = (path) => !['node_modules', 'dist', 'package-lock.json'].includes(basename(path));
    cpSync(inRoot('examples', name), app, { recursive: true, filter });
    npm(['install', tarball, '--prefer-offline', '--no-audit', '--no-fund'], app);
    const installed = readdirSync(join(app, 'node_modules'), { recursive: true });
    assert.equal(installed.filter((path) => /@deck\.gl.core$/.test(path)).length, copies, 'Copies of deck.gl');
    npm(['run', 'build'], app);
    writeFileSync(join(app, 'typed.mts'), typed);
    typeCheck(app, ['--module', 'preserve', '--skipLibCheck']);
    await inChromium(join(app, 'dist'), panZoomAndPick);
    console.log(`  examples/${name} builds, type-checks, and keeps its labels through a pan, a zoom and a pick`);
  }
}

async function inChromium(site, use) {
  const [server, browser, faults] = [createServer(sirv(site)), await launchChromium(), []];
  try {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const page = await browser.newPage({ viewport: { width: 900, height: 600 } });
    page.on('pageerror', ({ message }) => faults.push(message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await browser.close();
    server.close();
  }
}

async function panZoomAndPick(page) {
  await page.waitForFunction(() => window.labels?.length > 30);
  await page.evaluate(() => {
    // Each frame's labels are noted as the app is told of them, with where the map then has their points.
    let { labels } = window;
    window.noted = [];
    const note = (shown) => (labels = shown).map((label) => ({ ...label, at: window.project(label.object) }));
    Object.defineProperty(window, 'labels', {
      get: () => labels,
      set(shown) {
        window.noted.push(note(shown));
      },
    });
    // Two boats that stay where they are now show how the view changes.
    const marks = labels.slice(0, 2).map(({ object }) => object);
    window.view = () => {
      const [[x, y], [x2, y2]] = marks.map(window.project);
      return { x, scale: Math.hypot(x2 - x, y2 - y) };
    };
  });
  const start = await page.evaluate(() => window.view());
  await page.mouse.move(450, 300);
  await page.mouse.down();
  await page.mouse.move(570, 340, { steps: 8 });
  await page.mouse.up();
  await page.waitForFunction(({ x }) => window.view().x > x + 80, start);
  await page.mouse.wheel(0, -400);
  await page.waitForFunction(({ scale }) => window.view().scale > 1.2 * scale && window.labels.length > 10, start);

  // The label may have moved on by the time of a click, so it may take several.
  for (let clicks = 1; ; clicks++) {
    const { object, left, top, w, h } = await page.evaluate(() =>
      window.labels.find(({ left, top }) => left > 0 && top > 50),
    );
    await page.mouse.click(left + w / 2, top + h / 2);
    const picked = page.getByText((object.properties ?? object).name, { exact: true });
    if (
      await picked.waitFor({ timeout: 3000 }).then(
        () => true,
        () => false,
      )
    )
      break;
    assert(clicks < 10, 'A click on a label does not pick its boat');
  }

  const frames = await page.evaluate(() => window.noted);
  assert(frames.length > 8, 'Too few frames were drawn');
  for (const labels of frames)
    for (const [i, label] of labels.entries()) {
      const { left, top, w, h, at } = label;
      const gap = Math.hypot(Math.max(left - at[0], 0, at[0] - left - w), Math.max(top - at[1], 0, at[1] - top - h));
      assert(gap < 12.01, `A label is ${gap} px from its point`);
      assert(!labels.slice(0, i).some((other) => overlap(label, other)), 'Two labels overlap');
    }
}
