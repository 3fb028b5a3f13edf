/**
 * Our layer and control, beside deck.gl's CollisionFilterExtension and a MapLibre symbol layer, in Chromium on the same
 * points. Each is judged by the labels that it has in each frame, and all labels have one size.
 */
import { type PublicFrame, toLonLat, Viewport } from '@datablock/core';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { launchChromium } from '../e2e/testing/chromium.ts';
import { hostsPage } from '../e2e/testing/hosts.ts';
import { curvingPoints } from '../packages/core/src/frame-labeler/testing/points.ts';
import { isWithin } from './kit/crossings.ts';
import { maplibreLabels } from './kit/maplibre.ts';
import { bar, show } from './kit/measure.ts';
import { score } from './kit/score.ts';

const VIEW = { lon: 0, lat: 0, zoom: 10, bearing: 0, width: 1280, height: 800 };
/** The size of a label of nine letters, in the font below. */
const SIZE = { w: 69, h: 18 };
const FONT = 'Liberation Mono, Courier New, monospace';
/** At two frames a second, no glide is counted as two moves. */
const [FPS, SECONDS] = [2, 30];

type Corners = Map<string, [left: number, top: number]>;
const projection = new Viewport(VIEW);

/** Runs in the page. Returns a function that draws one frame, and gives the corners of its labels. */
async function openHost({ host, view, size, fontFamily }) {
  const { deck, PlannedLabelLayer, PlannedLabels, openMap } = window as never;
  const getText = ({ id }) => id.padEnd(9, '_');
  let told: (labels: unknown[]) => void;
  const onLabels = (labels) => {
    const odd = labels.find(({ w, h }) => w !== size.w || h !== size.h);
    if (odd) throw new Error(`A label has ${odd.w} by ${odd.h} px`);
    told?.(labels.map(({ object, left, top }) => [object.id, [left, top]]));
  };
  /** Software draws too slowly for real time, so the labels' clock is set for each frame. */
  const drawAt = (seconds: number, draw: () => void) => {
    performance.now = () => 1000 * seconds;
    return new Promise((resolve) => ((told = resolve), draw()));
  };
  if (host === 'PlannedLabels') {
    const map = await openMap({ center: [view.lon, view.lat], zoom: view.zoom, pixelRatio: 0.1 });
    const labels = new PlannedLabels({ getText, fontFamily, onLabels });
    map.addControl(labels);
    const featureOf = ({ id, position }) => ({ id, geometry: { type: 'Point', coordinates: position } });
    return (seconds, data) => drawAt(seconds, () => labels.setData({ features: data.map(featureOf) }));
  }

  const viewState = { longitude: view.lon, latitude: view.lat, zoom: view.zoom };
  const map = await new Promise((resolve) => {
    const map = new deck.Deck({ parent: document.getElementById('map'), viewState, onLoad: () => resolve(map) });
  });
  if (host === 'PlannedLabelLayer')
    return (seconds, data) =>
      drawAt(seconds, () => map.setProps({ layers: [new PlannedLabelLayer({ data, getText, fontFamily, onLabels })] }));

  // The filter tests only a label's anchor, and drops a label with an offset, so labels are centred on their points.
  const [width, scale] = [9 * 7.2, host.endsWith('2') ? 2 : 1];
  const props = {
    getText,
    fontFamily,
    getSize: 12,
    background: true,
    backgroundPadding: [(size.w - width) / 2, (size.h - 12) / 2],
    pickable: true,
    extensions: [new deck.CollisionFilterExtension()],
    collisionTestProps: {
      sizeScale: scale,
      backgroundPadding: [(scale * (size.w - width)) / 2, (scale * (size.h - 12)) / 2],
    },
  };
  return async (_, data) => {
    const layers = [new deck.TextLayer({ ...props, data })];
    await new Promise((onAfterRender) => map.setProps({ layers, onAfterRender }));
    // No call tells which labels the filter has kept, but only those can be picked.
    return map.pickObjects({ x: 0, y: 0, width: view.width, height: view.height }).map(({ object }) => {
      const [x, y] = map.getViewports()[0].project(object.position);
      return [object.id, [x - size.w / 2, y - size.h / 2]];
    });
  };
}

async function labelsBy(host: string, frames: PublicFrame[]): Promise<Corners[]> {
  const [server, browser] = [createServer(await hostsPage()), await launchChromium()];
  try {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const page = await browser.newPage({ viewport: VIEW });
    const failed = new Promise<never>((_, reject) => page.on('pageerror', reject));
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    const draw = await page.evaluateHandle(openHost, { host, view: VIEW, size: SIZE, fontFamily: FONT });
    const results: Corners[] = [];
    for (const { t, targets } of frames) {
      const data = targets.map(({ id, x, y }) => ({ id, position: toLonLat(...projection.toWorld(x, y)) }));
      const drawn = draw.evaluate((draw, json) => draw(...JSON.parse(json)), JSON.stringify([t, data]));
      results.push(new Map(await Promise.race([drawn, failed])));
    }
    return results;
  } finally {
    await browser.close();
    server.close();
  }
}

function judge(name: string, frames: PublicFrame[], corners: Corners[]) {
  const labeled = frames.map(({ t, targets }, i) => ({
    t,
    targets: targets.map((target) => ({ ...target, label: corners[i].get(target.id) ?? null })),
  }));
  const boxes = corners.map((frame) => [...frame.values()].map(([left, top]) => ({ left, top, ...SIZE })));
  // MapLibre rounds positions to its tiles' grid, so less than a pixel is no overlap.
  const overlapping = boxes.flatMap((all) => all.filter((a) => all.some((b) => a !== b && isWithin(a, b, -1))));
  const { shown, changes } = score(labeled, FPS, { view: VIEW, leader: 12, labelSize: SIZE });
  const overlaps = overlapping.length / boxes.flat().length;
  console.log(
    `     ${name}: ${show(100 * shown)}% shown, ${show(changes)} changes, ${show(100 * overlaps)}% overlapping`,
  );
  return { shown, changes, overlaps };
}

const pointsAt = curvingPoints({ count: 300, speed: 3, ...VIEW, seed: 11 });
const frames = Array.from({ length: FPS * SECONDS }, (_, frame) => ({
  t: frame / FPS,
  targets: pointsAt(frame / FPS)
    .filter(({ x, y }) => x >= 0 && y >= 0 && x <= VIEW.width && y <= VIEW.height)
    .map((point) => ({ ...point, ...SIZE, label: null })),
}));
for (const host of ['PlannedLabelLayer', 'PlannedLabels'])
  bar('overlaps', judge(host, frames, await labelsBy(host, frames)).overlaps, { atMost: 0 });
for (const host of ['CollisionFilterExtension', 'CollisionFilterExtension, sizeScale 2'])
  judge(host, frames, await labelsBy(host, frames));
judge('MapLibre symbol layer', frames, await maplibreLabels(frames, VIEW, SIZE));
