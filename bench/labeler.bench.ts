/** The cost of `datablock/labeler` for 1,000 points at 60 frames a second, beside vega-label on the same frames. */
import { createLabeler, seededRandom } from '@datablock/core';
import { curvingPoints } from '../packages/core/src/frame-labeler/testing/points.ts';
import { bar, heapMb, mean, note } from './kit/measure.ts';
import { vegaLabels } from './kit/vega.ts';

const SCREEN = { width: 1920, height: 1080 };
const [FPS, SECONDS, RUNS] = [60, 5, 4];

const pointsAt = curvingPoints({ count: 1000, speed: 5, ...SCREEN });
const frames = Array.from({ length: FPS * SECONDS }, (_, frame) =>
  pointsAt(frame / FPS).map(({ id, x, y }, i) => ({ id, x, y, w: 50 + (i % 35), h: 16, label: null })),
);

/** The work is the same in each run, so a call's least time is its own cost, without pauses that others caused. */
function callTimes(start: () => (frame: number) => unknown): { least: number[]; cpu: number } {
  const least = frames.map(() => Infinity);
  let cpu = Infinity;
  for (let run = 0; run < RUNS; run++) {
    const [call, before] = [start(), process.cpuUsage()];
    for (let frame = 0; frame < frames.length; frame++) {
      const from = performance.now();
      call(frame);
      least[frame] = Math.min(least[frame], performance.now() - from);
    }
    const { user, system } = process.cpuUsage(before);
    cpu = Math.min(cpu, (user + system) / 1000 / frames.length);
  }
  return { least, cpu };
}

const ours = callTimes(() => {
  const labeler = createLabeler(SCREEN);
  return (frame) => labeler.place(frame / FPS, frames[frame]);
});
const vega = callTimes(() => (frame) => vegaLabels({ t: 0, targets: frames[frame] }, SCREEN));
note('CPU, ms a frame', ours.cpu);
note("vega-label's CPU, ms a frame", vega.cpu);
bar("CPU as a share of vega-label's", ours.cpu / vega.cpu, { atMost: 1 });
note('mean call, ms', mean(ours.least));
bar('longest call, ms', Math.max(...ours.least), { atMost: 8 });

const [labeler, random] = [createLabeler(SCREEN), seededRandom(1)];
const before = heapMb();
for (let frame = 0; frame < 200; frame++) {
  const size = () => ({ w: 10 + 400 * random(), h: 10 + 100 * random() });
  labeler.place(
    frame,
    frames[0].slice(0, 50).map(({ id, x, y }) => ({ id: `${id} ${frame}`, x, y, ...size() })),
  );
}
bar('MB held after 10,000 new ids and sizes', heapMb() - before, { atMost: 32 });
labeler.place(200, []);
