import { overlap } from '@datablock/core';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { localServer } from '../apps/server/src/testing/http.ts';
import { describeInBrowser, openPage, PATIENCE } from './testing/browser.ts';
import { hostsPage } from './testing/hosts.ts';

const VIEWPORT = { width: 640, height: 400 };
/** A grid of points across the date line, too close for all to have a label. */
const BOATS = Array.from({ length: 120 }, (_, i) => ({
  id: `boat${i}`,
  position: [((179.89 + 0.02 * (i % 12) + 180) % 360) - 180, -0.05 + 0.011 * Math.floor(i / 12)],
  text: `Boat ${i}\n${i % 9} knots`,
}));
const VIEW = { longitude: 179.99, latitude: 0, zoom: 10 };

const handler = hostsPage();
async function open(options = {}) {
  const page = await openPage((await localServer(await handler)).url, { viewport: VIEWPORT, ...options });
  await page.evaluate((boats) => {
    window.boats = boats;
    window.onMap = ([lon, lat]) =>
      Object.values(map.project([lon + 360 * Math.round((map.getCenter().lng - lon) / 360), lat]));
    /** Notes each frame's labels, with where `project` has their points in that same frame. */
    window.noting = (project) => (labels) =>
      (window.seen ??= []).push(labels.map(({ object, ...box }) => ({ id: object.id, at: project(object), ...box })));
  }, BOATS);
  return page;
}

const seen = (page) => page.evaluate(() => window.seen ?? []);
async function labelsWhere(page, isWanted = (labels) => labels.length > 0) {
  let labels;
  await expect.poll(async () => (labels = (await seen(page)).at(-1)) && isWanted(labels), PATIENCE).toBeTruthy();
  return labels;
}

function expectSound(frames) {
  const gap = ({ at: [x, y], left, top, w, h }) =>
    Math.hypot(Math.max(left - x, 0, x - left - w), Math.max(top - y, 0, y - top - h));
  expect(frames.flatMap((labels) => labels.filter((a, i) => labels.some((b, j) => j < i && overlap(a, b))))).toEqual(
    [],
  );
  expect(frames.flat().filter((label) => !(gap(label) < 12.01))).toEqual([]);
}

/** Returns the pixels that pass a test, in CSS pixels. */
async function inked(page, isInk = (red, green, blue) => red > 150 && green < 110 && blue < 110) {
  const { data, width } = PNG.sync.read(await page.screenshot());
  const [ratio, pixels] = [width / VIEWPORT.width, []];
  for (let i = 0; i < data.length / 4; i++)
    if (isInk(...data.subarray(4 * i, 4 * i + 3)))
      pixels.push({ left: ((i % width) + 0.5) / ratio, top: (Math.floor(i / width) + 0.5) / ratio, w: 0, h: 0 });
  return pixels;
}

async function expectInkIn(page, labels) {
  const ink = await inked(page);
  expect(labels.filter((label) => ink.filter((pixel) => overlap(label, pixel)).length < 20)).toEqual([]);
}

const middleOf = ({ left, top, w, h }) => ({ x: Math.round(left + w / 2), y: Math.round(top + h / 2) });

describeInBrowser("labels on other people's maps", () => {
  test('the layer keeps its labels through new instances, follows triggers and the camera, and picks', async () => {
    const page = await open({ deviceScaleFactor: 1.5 });
    await page.evaluate((viewState) => {
      const project = ({ position: [lon, lat] }) => map.getViewports()[0].project([(lon + 360) % 360, lat]);
      window.errors = [];
      window.map = new deck.Deck({
        parent: document.getElementById('map'),
        views: new deck.MapView({ repeat: true }),
        viewState,
        onError: ({ message }) => errors.push(message),
      });
      window.show = (props) => {
        const base = { id: 'labels', data: boats, getColor: [255, 0, 0], pickable: true, onLabels: noting(project) };
        map.setProps({ layers: [new PlannedLabelLayer({ ...base, ...props })] });
      };
      show();
    }, VIEW);
    const first = await labelsWhere(page);
    expect(new Set(first.map(({ at }) => at[0] < 320)).size).toBe(2);
    await expectInkIn(page, first);

    const picked = await page.evaluate((at) => {
      const [one, all] = [map.pickObject(at), map.pickMultipleObjects(at)];
      return [boats.indexOf(one.object), one.index, all.length, map.pickObject({ x: 2, y: 2 })];
    }, middleOf(first[3]));
    const index = BOATS.findIndex(({ id }) => id === first[3].id);
    expect(picked).toEqual([index, index, 1, null]);

    // A plan made afresh from the points in the opposite order would differ.
    await page.evaluate(() => ((window.seen = []), show({ data: (boats = boats.toReversed()) })));
    expect(await labelsWhere(page)).toEqual(expect.arrayContaining(first.filter(({ h }) => h > 20)));

    await page.evaluate(() => show({ getText: () => ' \nx', updateTriggers: { getText: 1 } }));
    await labelsWhere(page, (labels) => labels.length > first.length && labels.every(({ w, h }) => w < 15 && h < 20));
    expect(new Set((await labelsWhere(page)).map(({ w }) => w)).size).toBe(1);

    await page.evaluate(async (view) => {
      for (let i = 1; i <= 12; i++) {
        show({
          data: boats.map((boat, n) => ({
            ...boat,
            position: [boat.position[0], boat.position[1] + (n % 3) * i * 1e-4],
          })),
        });
        map.setProps({ viewState: { ...view, zoom: 10 + i / 12, pitch: 5 * i, bearing: 9 * i } });
        await new Promise(requestAnimationFrame);
      }
    }, VIEW);
    await labelsWhere(page, (labels) => labels.length > 15);
    expectSound(await seen(page));

    await page.evaluate(() => show({ data: [boats[0], boats[0]] }));
    await expect.poll(() => page.evaluate(() => errors.join()), PATIENCE).toContain('getId(data[1]) must be unique');
  });

  test('the layer draws given placements, and joins and orders letters as the browser does', async () => {
    const page = await open();
    const TEXTS = ['مطار دبي 12', 'שלום (abc)', 'क्षत्रिय', 'Plain 8.2'];
    await page.evaluate((data) => {
      const layer = new PlannedLabelLayer({
        data,
        getText: (text) => text,
        getSize: 30,
        getColor: [255, 0, 0],
        fontFamily: 'sans-serif',
        getPlacement: (_, { index }) => ({ x: 20, y: 20 + 80 * index, left: 20, top: 20 + 80 * index, w: 280, h: 40 }),
        onLabels: noting(() => undefined),
      });
      const parent = document.getElementById('map');
      new deck.Deck({ parent, views: new deck.OrthographicView(), initialViewState: { zoom: 0 }, layers: [layer] });
      for (const [i, textContent] of data.entries()) {
        const line = parent.appendChild(Object.assign(document.createElement('div'), { textContent, dir: 'auto' }));
        line.style.cssText = `position: absolute; left: 322px; top: ${22 + 80 * i}px; font: 30px/36px sans-serif; color: red`;
      }
    }, TEXTS);
    await labelsWhere(page);
    const ink = await inked(page);
    for (const [i, text] of TEXTS.entries()) {
      // Baselines differ a little, so it is the ink in each column that is compared.
      const [ours, browsers] = [20, 320].map((left) => {
        const columns = Array(280).fill(0);
        for (const pixel of ink)
          if (overlap({ left, top: 80 * i, w: 280, h: 80 }, pixel)) columns[Math.floor(pixel.left - left)]++;
        return columns;
      });
      const sum = (values) => values.reduce((a, b) => a + b);
      expect(sum(ours.map((count, x) => Math.abs(count - browsers[x]))) / sum(browsers), text).toBeLessThan(0.3);
    }
  });

  test('the atlas grows to hold a frame, and past its limit is still not refilled in every frame', async () => {
    const page = await open();
    await page.evaluate(() => {
      const { fillText } = CanvasRenderingContext2D.prototype;
      CanvasRenderingContext2D.prototype.fillText = function (...parts) {
        window.rasterised++;
        fillText.apply(this, parts);
      };
      const parent = document.getElementById('map');
      const map = new deck.Deck({ parent, views: new deck.OrthographicView(), initialViewState: { zoom: 0 } });
      /** Only the last label is on the screen. At this size, the first atlas holds 16, and the largest 72. */
      window.paint = (length) =>
        new Promise((resolve) => {
          window.rasterised = 0;
          const layer = new PlannedLabelLayer({
            data: Array.from({ length }, (_, i) => 100 + i),
            getText: String,
            getSize: 230,
            getColor: [255, 0, 0],
            getPlacement: (_, { index }) => ({
              x: 0,
              y: 0,
              left: index === length - 1 ? 0 : -999,
              top: 0,
              w: 600,
              h: 290,
            }),
            onLabels: () => resolve(rasterised),
          });
          map.setProps({ layers: [layer] });
        });
    });
    const paint = (count) => page.evaluate((count) => window.paint(count), count);
    await paint(20);
    expect(await paint(20)).toBe(0);
    await expectInkIn(page, [{ left: 0, top: 0, w: 600, h: 290 }]);
    expect(await paint(90)).toBeGreaterThan(20);
    expect(await paint(90)).toBe(0);
  });

  test.for([false, true])('the layer works in the MapLibre overlay (interleaved: %s)', async (interleaved) => {
    const page = await open();
    await page.evaluate(async (interleaved) => {
      window.map = await openMap({ center: [179.99, 0], zoom: 10.5, pitch: 40, bearing: 30 });
      const project = ({ position }) => onMap(position);
      const layer = new PlannedLabelLayer({ data: boats, getColor: [255, 0, 0], onLabels: noting(project) });
      map.addControl(new deck.MapLibreOverlay({ interleaved, layers: [layer] }));
    }, interleaved);
    await expectInkIn(page, await labelsWhere(page));
    await page.evaluate(() => map.panBy([60, 30], { duration: 300 }).once('moveend'));
    expectSound(await seen(page));
  });

  test('the MapLibre control follows the map and its data, hides the far side of a globe, and leaves nothing', async () => {
    const page = await open();
    await page.evaluate(async () => {
      window.map = await openMap({ center: [179.99, 0], zoom: 10 });
      const project = ({ geometry }) => onMap(geometry.coordinates);
      window.labels = new PlannedLabels({
        getText: (f) => f.properties.text,
        getColor: () => 'red',
        onLabels: noting(project),
      });
      window.show = (points) =>
        labels.setData({
          type: 'FeatureCollection',
          features: points.map(({ id, position, text }) => ({
            id,
            properties: { text },
            geometry: { type: 'Point', coordinates: position },
          })),
        });
      show(boats);
      map.addControl(labels);
    });
    const first = await labelsWhere(page);
    await expectInkIn(page, first);
    expect(await page.evaluate((at) => labels.featureAt(at).id, middleOf(first[3]))).toBe(first[3].id);
    await expect(page.evaluate(() => show([{ id: 1, text: 'a' }]))).rejects.toThrow('features[0].geometry.coordinates');

    await page.evaluate(() => map.easeTo({ zoom: 11, pitch: 50, bearing: 70, duration: 400 }).once('moveend'));
    await labelsWhere(page, (labels) => labels.length > 15);
    expectSound(await seen(page));

    await page.evaluate(() => {
      map.setProjection({ type: 'globe' }).jumpTo({ center: [180, 0], zoom: 1, pitch: 0, bearing: 0 });
      show([
        { id: 'near', position: [150, 20], text: 'near' },
        { id: 'far', position: [10, -20], text: 'far' },
      ]);
    });
    await labelsWhere(page, (labels) => labels.map(({ id }) => id).join() === 'near');
    await page.evaluate(() => void map.removeControl(labels));
    expect(await inked(page)).toEqual([]);
  });
});
