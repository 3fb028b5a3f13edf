/** The real MapLibre, in Chromium, labeling our frames with variable anchors. Nothing leaves the machine. */
import { type PublicFrame, toLonLat, type View, Viewport } from '@datablock/core';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { launchChromium } from '../../e2e/testing/chromium.ts';

type Offsets = [id: string, offset: [left: number, top: number]][];

/** For each frame, the left and top of each label that it shows, by id. All labels have one size. */
export async function maplibreLabels(frames: PublicFrame[], view: View, size: { w: number; h: number }) {
  const projection = new Viewport(view);
  const files = sirv(fileURLToPath(new URL('.', import.meta.resolve('maplibre-gl'))));
  const server = createServer((request, response) =>
    files(request, response, () => response.setHeader('content-type', 'text/html').end('<!doctype html><body>')),
  );
  const browser = await launchChromium();
  try {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const page = await browser.newPage({ viewport: { width: 320, height: 200 } });
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    const map = await page.evaluateHandle(openMap, { library: '/maplibre-gl.mjs', view, size });
    const results: Map<string, [number, number]>[] = [];
    for (const { targets } of frames) {
      const features = targets.map(({ id, x, y }) => ({
        type: 'Feature',
        properties: { id },
        geometry: { type: 'Point', coordinates: toLonLat(...projection.toWorld(x, y)) },
      }));
      const offsets = new Map(await map.evaluate(place, { json: JSON.stringify(features), size }));
      const labels = new Map<string, [number, number]>();
      for (const { id, x, y } of targets) {
        const offset = offsets.get(id);
        if (offset) labels.set(id, [x + offset[0], y + offset[1]]);
      }
      results.push(labels);
    }
    return results;
  } finally {
    await browser.close();
    server.close();
  }
}

/** Runs in the page. */
async function openMap({ library, view, size }) {
  const maplibre = await import(library);
  const container = document.body.appendChild(document.createElement('div'));
  Object.assign(container.style, { width: `${view.width}px`, height: `${view.height}px` });
  const map = new maplibre.Map({
    container,
    style: { version: 8, sources: {}, layers: [] },
    center: [view.lon, view.lat],
    zoom: view.zoom,
    attributionControl: false,
    // Placement is in CSS pixels, so it need neither draw sharply nor wait for fades.
    pixelRatio: 0.1,
    fadeDuration: 0,
  });
  await map.once('load');
  map.addImage('box', { width: size.w, height: size.h, data: new Uint8Array(size.w * size.h * 4).fill(255) });
  map.addSource('targets', { type: 'geojson', data: { type: 'FeatureCollection', features: [] } });
  map.addLayer({
    id: 'labels',
    type: 'symbol',
    source: 'targets',
    layout: {
      // The image gives the size. The id, too small to add to it, lets MapLibre know the label again and keep its anchor.
      'text-field': ['format', ['image', 'box'], {}, ['get', 'id'], { 'font-scale': 0.001 }],
      'text-size': 1,
      'text-line-height': 1,
      'text-max-width': 1000,
      'text-padding': 0,
      'text-radial-offset': 12,
      'text-variable-anchor': [
        'bottom-left',
        'top-left',
        'bottom-right',
        'top-right',
        'left',
        'right',
        'bottom',
        'top',
      ],
    },
  });
  return map;
}

/** Runs in the page. No public call tells where a label went, so this reads the boxes of the collision index. */
async function place(map, { json, size }): Promise<Offsets> {
  const INDEX_MARGIN_PX = 100;
  await map.getSource('targets').setData({ type: 'FeatureCollection', features: JSON.parse(json) });
  map.triggerRepaint();
  await map.once('idle');
  const edges = map.style.placement.collisionIndex.grid.bboxes.map((edge: number) => edge - INDEX_MARGIN_PX);
  const offsets: Offsets = [];
  for (let i = 0; i < edges.length; i += 4) {
    const [left, top, right, bottom] = edges.slice(i, i + 4);
    if (Math.abs(right - left - size.w) > 0.5 || Math.abs(bottom - top - size.h) > 0.5)
      throw new Error(`MapLibre made a label ${right - left} by ${bottom - top} px, not ${size.w} by ${size.h}`);
    const [{ properties, geometry }] = map.queryRenderedFeatures([(left + right) / 2, (top + bottom) / 2]);
    // Tiles round each place to their grid. That is no move of the label, so its offset is what counts.
    const anchor = map.project(geometry.coordinates);
    offsets.push([properties.id, [left - anchor.x, top - anchor.y]]);
  }
  return offsets;
}
