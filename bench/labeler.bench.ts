/** The cost of `datablock/labeler` for 1,000 points at 60 frames a second, beside vega-label on the same frames. */
import { createLabeler, seededRandom } from '@datablock/core';
import { curvingPoints } from '../packages/core/src/frame-labeler/testing/points.ts';
import { bar, heapMb, mean, note } from './kit/measure.ts';
import { vegaLabels } from './kit/vega.ts';

const SCREEN = { width: 1920, height: 1080 };
const [FPS, SECONDS, RUNS] = [60, 8, 5];

const cpuMs = () => Object.values(process.cpuUsage()).reduce((a, b) => a + b) / 1000;

/** Returns the process's CPU time for each frame, collecting garbage included, and the time that each call took. */
function timed<Frame>(frames: Frame[], call: (frame: Frame, seconds: number) => unknown) {
  const start = cpuMs();
  const calls = frames.map((frame, i) => {
    const [cpu, from] = [cpuMs(), performance.now()];
    call(frame, i / FPS);
    // Each is too long in its own way: the clock's time counts other processes, and CPU time counts other threads.
    return Math.min(performance.now() - from, cpuMs() - cpu);
  });
  return { cpu: (cpuMs() - start) / frames.length, calls };
}

for (const [i, speed] of [5, 20, 0].entries()) {
  console.log(`## ${speed} px/s`);
  const pointsAt = curvingPoints({ count: 1000, speed, ...SCREEN });
  const frames = Array.from({ length: FPS * SECONDS }, (_, frame) =>
    pointsAt(frame / FPS).map(({ id, x, y }, n) => ({ id, x, y, w: 50 + (n % 35), h: 16, label: null })),
  );
  const runs = Array.from({ length: RUNS }, () => {
    const labeler = createLabeler(SCREEN);
    const ours = timed(frames, (points, seconds) => labeler.place(seconds, points));
    return { ours, vega: timed(frames, (targets) => vegaLabels({ t: 0, targets }, SCREEN)) };
  });
  const [ours, vega] = (['ours', 'vega'] as const).map((who) => Math.min(...runs.map((run) => run[who].cpu)));
  note('CPU, ms a frame', ours);
  note("vega-label's CPU, ms a frame", vega);
  bar("CPU as a share of vega-label's", ours / vega, { atMost: 1 });
  // The work is the same in each run, so a call's least time is its own cost, without pauses that others caused.
  const calls = frames.map((_, frame) => Math.min(...runs.map((run) => run.ours.calls[frame])));
  note('mean call, ms', mean(calls));
  bar('longest call once the code is compiled, ms', Math.max(...calls), { atMost: 8 });
  if (i > 0) continue;
  note('longest call of the first run, in which it is not, ms', Math.max(...runs[0].ours.calls));
  note('calls of the first run that took over 8 ms', runs[0].ours.calls.filter((ms) => ms > 8).length);
}

const [labeler, random] = [createLabeler(SCREEN), seededRandom(1)];
const places = curvingPoints({ count: 50, speed: 0, ...SCREEN })(0);
const before = heapMb();
for (let frame = 0; frame < 200; frame++) {
  const size = () => ({ w: 10 + 400 * random(), h: 10 + 100 * random() });
  labeler.place(
    frame,
    places.map(({ id, x, y }) => ({ id: `${id} ${frame}`, x, y, ...size() })),
  );
}
bar('MB held after 10,000 new ids and sizes', heapMb() - before, { atMost: 32 });
labeler.place(200, []);
