import { DEFAULT_SETTINGS, destination, overlap, publicFrame, sampleFrame, seededRandom } from '@datablock/core';
import { MemoryHistory } from '@datablock/history';
import { Plan } from '@datablock/proto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { score } from '../../../bench/kit/score.ts';
import { START } from '../../history/src/testing/flights.ts';
import { Session } from './session.ts';

const settings = { ...DEFAULT_SETTINGS, view: { lon: 8, lat: 50, zoom: 6, bearing: 0, width: 1280, height: 800 } };
const [WATCHED_S, FPS] = [40, 5];
const LEAD_IN_S = 600;

/** Airliners that cross the view in every direction, one every 40 s, each for an hour and a bit. */
function crossingTraffic() {
  const random = seededRandom(1);
  const end = LEAD_IN_S + 120 * WATCHED_S + 600;
  const reports = [];
  for (let i = 0, enters = -4000; enters < end; i++, enters += 40) {
    const middle = destination([8, 50], 360 * random(), 300_000 * random());
    const [course, speed] = [360 * random(), 180 + 70 * random()];
    for (let time = Math.max(enters, 0) + 10 * random(); time < Math.min(enters + 4000, end); time += 10) {
      const [lon, lat] = destination(middle, course, speed * (time - enters - 2000));
      reports.push({ id: `f${i}`, name: `TEST${i}`, kind: 'aircraft', time: START + time, lat, lon, altitude: 9000 });
    }
  }
  return new MemoryHistory(reports.sort((a, b) => a.time - b.time));
}

const history = crossingTraffic();

/** Their times are seconds of watching. */
async function framesAt(speed) {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  const now = () => Date.now() / 1000;
  const plan = new Plan();
  const session = new Session(
    { now, history, initialPlayback: { live: false, time: START + LEAD_IN_S, speed } },
    { congested: () => false, send: ({ update }) => update && plan.receive(update) },
  );
  void session.run();
  session.receive({ settings });
  const frames = [];
  while (frames.length < WATCHED_S * FPS) {
    await vi.advanceTimersByTimeAsync(1000 / FPS);
    frames.push(publicFrame(sampleFrame(plan, plan.advance(now()), settings.view), now(), settings));
  }
  session.close();
  return frames;
}

function overlapsIn({ targets }) {
  // A frame's numbers are rounded.
  const boxes = targets.flatMap(({ label, w, h }) =>
    label ? { left: label[0], top: label[1], w: w - 0.02, h: h - 0.02 } : [],
  );
  return boxes.filter((box, i) => boxes.slice(0, i).some((other) => overlap(box, other)));
}

test.each([0.25, 1, 20, 120])('labels stay calm and apart at %sx', async (speed) => {
  const frames = await framesAt(speed);
  const { shown, changes, twitches } = score(frames, FPS, settings);
  // For each target and minute of watching: no more changes than the dwell of 6 s leaves room for, and hardly a twitch.
  expect(changes).toBeLessThan(10);
  expect(twitches).toBeLessThan(1);
  expect(shown).toBeGreaterThan(1 / 3);
  expect(frames.flatMap(overlapsIn)).toEqual([]);
});
