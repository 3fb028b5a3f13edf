import { expect, test } from 'vitest';
import { destination, rangeAndBearing, toWorld } from './mercator.ts';
import { fitView, trimmedBounds, Viewport } from './viewport.ts';

test('the bearing is the direction at the top of the screen', () => {
  const projection = new Viewport({ lon: 0, lat: 0, zoom: 0, bearing: 90, width: 200, height: 200 });
  const east = toWorld(45, 0);
  expect(projection.toScreen(...east).map(Math.round)).toEqual([100, 36]);
  expect(projection.toWorld(100, 36)[0]).toBeCloseTo(east[0]);
});

test('traffic across the antimeridian is fitted the short way round', () => {
  const bounds = trimmedBounds([
    [178, -17],
    [-179, -18],
    [179.5, -16],
  ]);
  expect(bounds).toEqual([178, -18, -179, -16]);
  expect(fitView(bounds, 800, 600).lon).toBeCloseTo(179.5);
});

test('a stray does not widen the bounds, and one place gets a sensible zoom', () => {
  const places = Array.from({ length: 200 }, (_, i) => [10 + i / 200, 50]);
  expect(trimmedBounds([...places, [0, 0]])[0]).toBeGreaterThan(9.9);
  expect(fitView([10, 50, 10, 50], 800, 600).zoom).toBe(14);
});

test('range and bearing undo a destination', () => {
  const { range, bearing } = rangeAndBearing([179, 60], destination([179, 60], 70, 500_000));
  expect([Math.round(range), Math.round(bearing)]).toEqual([500_000, 70]);
});
