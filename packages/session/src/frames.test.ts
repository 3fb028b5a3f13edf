import { DEFAULT_SETTINGS, publicFrame } from '@datablock/core';
import { MemoryHistory } from '@datablock/history';
import { expect, test } from 'vitest';
import { flights, START } from '../../history/src/testing/flights.ts';
import { labelFrames } from './frames.ts';

const settings = { ...DEFAULT_SETTINGS, view: { lon: 8, lat: 50, zoom: 7, bearing: 0, width: 1280, height: 800 } };

async function framesOf(reports, changes = {}) {
  const options = { settings, from: START + 200, duration: 30, fps: 4, causal: true, ...changes };
  const frames = [];
  for await (const frame of labelFrames(new MemoryHistory(reports), options))
    frames.push(publicFrame(frame, frame.time, settings));
  return frames;
}

test('the first frame is at the time asked for, and already has labels', async () => {
  const [first] = await framesOf(flights());
  expect(first.t).toBe(START + 200);
  expect(first.targets.filter(({ label }) => label)).toHaveLength(8);
});

test.each([
  [30, 4, 120],
  [100, 0.07, 7],
  [10, 0.25, 3],
])('%s s at %s frames a second make %s frames', async (duration, fps, count) => {
  const frames = await framesOf(flights(), { duration, fps });
  expect(frames.map(({ t }) => t)).toEqual(Array.from({ length: count }, (_, i) => START + 200 + i / fps));
});

test('the frame rate does not change what is seen', async () => {
  const [slow, fast] = [await framesOf(flights(), { fps: 0.5 }), await framesOf(flights())];
  expect(slow).toEqual(fast.filter((_, i) => i % 8 === 0));
});

test('only when causal, frames are the same whatever is reported after them', async () => {
  const cut = START + 220.25;
  const past = flights().filter(({ time }) => time <= cut);
  const swerving = flights().map((report) => (report.time > cut ? { ...report, lat: report.lat + 0.005 } : report));
  const until = async (reports, causal) => (await framesOf(reports, { causal })).filter(({ t }) => t <= cut);
  expect(await until(swerving, true)).toEqual(await until(past, true));
  expect(await until(swerving, false)).not.toEqual(await until(past, false));
});
