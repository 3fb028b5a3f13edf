import { DEFAULT_SETTINGS, toLonLat, Viewport } from '@datablock/core';
import { expect, test } from 'vitest';
import { WholeTrackLayer } from './whole-tracks.ts';

const projection = new Viewport({ lon: 180, lat: 0, zoom: 8, bearing: 0, width: 800, height: 600 });

/** The aircraft waits at x = 100, goes to 300, is lost until 500, and climbs on to 700. */
function layerWith(filter = {}) {
  const places = [100, 100, 100, 300, 500, 700].map((x) => toLonLat(...projection.toWorld(x, 200)));
  const trail = {
    id: 'a',
    times: [0, 500, 1000, 1100, 5000, 5100],
    lons: places.map(([lon]) => lon),
    lats: places.map(([, lat]) => lat),
    altitudes: [0, 0, 0, 100, 100, 3000],
    gaps: [4],
  };
  const settings = { ...DEFAULT_SETTINGS, filter: { ...DEFAULT_SETTINGS.filter, ...filter } };
  const layer = new WholeTrackLayer();
  layer.paintFor({ list: [{ kind: 'aircraft', trail }] }, { projection, settings, renderState: { plan: {} } });
  return (x, y = 203) => Math.round(layer.momentAt([x, y])?.time ?? NaN);
}

test('a point of a track is the time at which its target passed, and in a gap the nearer end', () => {
  const timeAt = layerWith();
  expect([200, 350, 450, 650].map((x) => timeAt(x))).toEqual([1050, 1100, 5000, 5075]);
  expect(timeAt(200, 220)).toBeNaN();
});

test('what the filters hide cannot be clicked', () => {
  expect(layerWith({ hiddenKinds: ['aircraft'] })(200)).toBeNaN();
  expect([200, 650].map((x) => layerWith({ minAltitude: 1000 })(x))).toEqual([NaN, 5075]);
});
