import { expect, test } from 'vitest';
import { readInput } from '../testing/read.ts';

const T = 1_700_000_000;

test('states are metric, with the longitude first and the time of the fix', async () => {
  const states = [
    [
      '3C6444',
      'DLH9LF  ',
      'Germany',
      T - 7,
      T - 1,
      6.5,
      50.25,
      9639.3,
      false,
      232.88,
      0,
      4.55,
      null,
      9547.86,
      '1000',
      false,
      0,
      4,
    ],
    ['abc123', '', 'Chile', null, T - 2, null, null, null, true, null, null, null, null, null, null, false, 0],
  ];
  const motion = { altitude: 9639.3, onGround: false, speed: 232.88, course: 0, verticalRate: 4.55 };
  expect((await readInput(JSON.stringify({ time: T, states }))).reports).toEqual([
    {
      id: '3c6444',
      time: T - 7,
      kind: 'aircraft',
      lat: 50.25,
      lon: 6.5,
      name: 'DLH9LF',
      squawk: '1000',
      category: 'A3',
      snapshot: true,
      ...motion,
    },
    { id: 'abc123', time: T - 2, kind: 'aircraft', onGround: true, snapshot: true },
  ]);
});

test('null states are an empty sky', async () => {
  expect(await readInput(`{"time":${T},"states":null}`)).toMatchObject({
    format: 'opensky',
    reports: [],
    skipped: 0,
    clock: T,
  });
});
