import { rangeAndBearing, toLonLat, Viewport } from '@datablock/core';
import { expect, test } from 'vitest';
import { scaleBar } from './legend.tsx';

test.each([
  [8, 0, 'nm', '10 NM', 18_520],
  [8, 70, 'km', '10 km', 10_000],
  [15, 52, 'nm', '100 m', 100],
  [15, 52, 'mi', '200 ft', 60.96],
])('at zoom %d and latitude %d, in %s, is %s long', (zoom, lat, distanceUnit, expected, metres) => {
  const view = { lon: 4, lat, zoom, bearing: 0, width: 800, height: 600 };
  const { text, px } = scaleBar(view, { distanceUnit });
  const end = toLonLat(...new Viewport(view).toWorld(400 + px, 300));
  expect(text).toBe(expected);
  expect(rangeAndBearing([4, lat], end).range / metres).toBeCloseTo(1, 3);
});
