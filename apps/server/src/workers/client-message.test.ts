import { DEFAULT_SETTINGS, LIVE_CLOCK, LiveTraffic } from '@datablock/core';
import { encodeClientMessage } from '@datablock/proto';
import { Planner, tracksInView } from '@datablock/session';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readClientMessage } from './client-message.ts';

const view = { lon: 8, lat: 50, zoom: 7, bearing: 0, width: 800, height: 600 };
const pins = [{ id: 'a0', x: 20, y: 20 }];
const settings = { ...DEFAULT_SETTINGS, view, selected: 'a1', pins, covered: [{ left: 0, top: 0, w: 90, h: 90 }] };
const SOUND = [
  { settings },
  { settings: { ...settings, mode: 'all', follow: 'a2', headingUp: true, maxLabels: 2 } },
  { playback: { live: false, time: 5, speed: 2, loop: { from: 1, to: 9 } } },
  { trails: { ids: ['a0'] } },
  { search: { text: 'a' } },
  { ping: { sent: 1 } },
].map((message) => Uint8Array.from(encodeClientMessage(message)));

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
const damaged = fc.tuple(fc.constantFrom(...SOUND), edits, fc.nat(1500)).map(([sound, edits, length]) => {
  const bytes = sound.slice();
  for (const [at, value] of edits) bytes[at % bytes.length] = value;
  return bytes.subarray(0, length);
});

const numbersIn = (value) =>
  typeof value === 'object' ? Object.values(value).flatMap(numbersIn) : [value].filter((v) => typeof v === 'number');

test('any bytes are either refused with a short cause, or a message that can be planned', () => {
  const traffic = new LiveTraffic();
  const reports = [0, 1, 2, 3].map((i) => ({
    id: `a${i}`,
    time: 0,
    lat: 50,
    lon: 8 + i / 50,
    speed: 200,
    course: 90 * i,
  }));
  traffic.add(reports, 0);
  const seen = { refused: 0, planned: 0 };
  const property = fc.property(fc.oneof(damaged, fc.uint8Array({ maxLength: 40 })), (bytes) => {
    let message;
    try {
      message = readClientMessage(bytes);
    } catch (error) {
      seen.refused++;
      return void expect(error.message).toMatch(/^[\w.]+: .{1,120}$/);
    }
    expect(numbersIn(message).every(Number.isFinite)).toBe(true);
    if (!message.settings) return;
    const planner = new Planner();
    planner.configure(message.settings);
    const selection = tracksInView(traffic, message.settings, LIVE_CLOCK, 1);
    const update = planner.step({ now: 1, commit: 1, interval: 1, clock: LIVE_CLOCK, selection });
    expect(numbersIn(update.targets).some(Number.isNaN)).toBe(false);
    seen.planned++;
  });
  fc.assert(property, { seed: 8, numRuns: 3000 });
  expect(Math.min(seen.refused, seen.planned)).toBeGreaterThan(50);
});

test('deep nesting and a length that lies are refused', () => {
  const groups = new Uint8Array(60_000).fill(0x7b);
  for (const bytes of [groups, Uint8Array.of(0x0a, 0xff, 0xff, 0xff, 0xff, 0x07)])
    expect(() => readClientMessage(bytes)).toThrow('not a ClientMessage');
});
