import { DEFAULT_SETTINGS } from '@datablock/core';
import { expect, test } from 'vitest';
import { boundsOf, visibleIn } from './visible.ts';

const view = { lon: 180, lat: 0, zoom: 5, bearing: 0, width: 800, height: 200 };

test('bounds cross the antimeridian, and take in the whole world', () => {
  expect(boundsOf(view).map(Math.round)).toEqual([171, -2, -171, 2]);
  expect(boundsOf({ ...view, zoom: 0, height: 800 })).toEqual([-180, -90, 180, 90]);
});

test('a rotated view leaves out the corners of its bounds', () => {
  const isVisible = visibleIn({ ...view, bearing: 45 }, DEFAULT_SETTINGS);
  expect([4, -4].map((lat) => isVisible({ id: 'a', time: 0, lon: 176, lat }))).toEqual([true, false]);
});

test('the filter judges a fix by all that is known of its target, and never hides an emergency', () => {
  const isVisible = visibleIn(view, { ...DEFAULT_SETTINGS, filter: { ...DEFAULT_SETTINGS.filter, minAltitude: 3000 } });
  const heard = { high: { altitude: 5000 }, low: { altitude: 500 }, mayday: { altitude: 500, squawk: '7700' } };
  for (const [id, fields] of Object.entries(heard)) isVisible({ id, time: 0, kind: 'aircraft', ...fields });
  expect(Object.keys(heard).filter((id) => isVisible({ id, time: 1, lon: 179, lat: 0 }))).toEqual(['high', 'mayday']);
});
