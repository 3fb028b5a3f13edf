import { expect, test } from 'vitest';
import { panoramaFaults } from '../algorithms/panorama/testing/validate.ts';
import { seededRandom } from '../random.ts';
import { LiveLayout } from './live-layout.ts';
import { lifetimesOf } from './row-values.ts';

const placed = (labels) => labels.map(({ site: { x, w }, row, left }) => ({ x, w, row, left }));
const site = (id, x, weight = 1) => ({ id, x, xIn: () => x, w: 60, weight });

/** Returns the labels by id at each of 50 frames a second. */
function watch(seconds, sitesAt, rows, period?) {
  const layout = new LiveLayout();
  return Array.from({ length: seconds * 50 }, (_, frame) => {
    const labels = layout.advance(frame / 50, sitesAt(frame / 50), rows, period);
    expect(panoramaFaults(placed(labels), { width: period, wrap: !!period })).toEqual([]);
    return Object.fromEntries(labels.map((label) => [label.site.id, label]));
  });
}

test.each([undefined, 700])('at no instant does a label overlap another or cross a leader (ring: %s)', (period) => {
  for (let seed = 0; seed < 6; seed += 2) {
    const random = seededRandom(seed);
    const movers = Array.from({ length: 10 + 12 * seed }, (_, i) => ({
      id: `t${i}`,
      // Every seventh site stands still at one x.
      ...(i % 7 === 0 ? { start: 350, speed: 0 } : { start: random() * 700, speed: (random() - 0.5) * 40 }),
      w: 40 + random() * 50,
      weight: random(),
      from: random() * 20 - 10,
    }));
    const layout = new LiveLayout();
    let shown = 0;
    for (let time = 0; time < 20; time += random() ** 4) {
      const sites = movers
        .filter(({ from }) => time > from && time < from + 20)
        .map((mover) => {
          const xIn = (seconds) => (mover.start + mover.speed * (time + seconds) + 7000) % (period ?? Infinity);
          return { ...mover, x: xIn(0), xIn, w: mover.w + (time > 12 ? 15 : 0) };
        });
      const rows = time < 16 ? 4 : 2;
      const labels = layout.advance(time, sites, rows, period);
      expect(panoramaFaults(placed(labels), { width: period, wrap: !!period }), `seed ${seed} at ${time}`).toEqual([]);
      expect(labels.every(({ row }) => row < rows)).toBe(true);
      shown = Math.max(shown, labels.length);
    }
    expect(shown).toBeGreaterThan(6);
  }
});

test('labels slide aside and keep their row as their sites close in', () => {
  const frames = watch(9, (time) => [site('a', 0), site('b', 100 - 10 * time)], 3);
  expect(frames.every(({ a, b }) => a.row === 0 && b.row === 0)).toBe(true);
  expect(frames[0].a.left).toBe(-30);
  expect(frames.at(-1).a.left).toBeLessThan(-50);
  frames.slice(1).forEach(({ a }, i) => expect(Math.abs(a.left - frames[i].a.left)).toBeLessThan(0.2));
});

test('a new label waits while its neighbour slides out of the way', () => {
  const frames = watch(2, (time) => [site('old', 0), ...(time > 0.5 ? [site('new', 5)] : [])], 1);
  frames.slice(1).forEach(({ old }, i) => expect(Math.abs(old.left - frames[i].old.left)).toBeLessThan(8.01));
  expect(frames.at(-1).new.opacity).toBe(1);
});

test('a new label does not wait for one that slides elsewhere', () => {
  const frames = watch(1, (time) => [site('old', 0), ...(time > 0.5 ? [site('near', 5), site('far', 500)] : [])], 1);
  expect(Object.keys(frames[26])).toEqual(['old', 'far']);
});

test('nothing jumps as sites cross the place where a ring is joined', () => {
  const at = (time) => [0, 20, 90].map((start, i) => site(`t${i}`, (660 + start + 10 * time) % 720));
  const frames = watch(8, at, 2, 720);
  const shape = (labels) =>
    ['t0', 't1', 't2'].map((id) => [labels[id].row, (labels[id].left - labels[id].site.x).toFixed(3)]);
  for (const frame of frames) expect(shape(frame)).toEqual(shape(frames[0]));
});

const changesIn = (frames, ids) =>
  frames.slice(1).flatMap((frame, i) => ids.filter((id) => frame[id]?.row !== frames[i][id]?.row));

test('close labels take different rows, so that a third finds room with no change', () => {
  const frames = watch(4, (time) => [site('a', 0), site('b', 20), site('c', 40)].slice(0, 1 + time), 3).slice(75);
  expect([changesIn(frames, ['a', 'b']), Object.keys(frames.at(-1))]).toEqual([[], ['a', 'b', 'c']]);
});

test('a row lasts until the leaders that pass it close in, also round a ring', () => {
  for (const [at, period] of [[100], [0, 700]]) {
    const around = (x) => (at + x + 700) % 700;
    const labels = [
      { site: site('a', around(0)), row: 0 },
      { site: site('b', around(-20)), row: 1 },
      { site: { w: 60, xIn: (seconds) => around(Math.max(115 - 10 * seconds, 10)) }, row: 1 },
    ];
    const [own, , above] = lifetimesOf(labels, 3, period)[0];
    expect([own, above]).toEqual([8, Infinity]);
  }
});

test('no label on screen gives way to one off it', () => {
  const offScreen = (id, x) => ({ ...site(id, x, 1), xIn: () => undefined });
  const at = (time) => [site('a', 1, 0.3), site('b', 20, 0.3), ...(time > 1 ? [offScreen('c', -1)] : [])];
  expect(changesIn(watch(3, at, 1), ['a', 'b'])).toEqual([]);
});

test('an alerting target takes the place of lighter ones, in any crowd', () => {
  const crowd = Array.from({ length: 200 }, (_, i) => site(`t${i}`, i / 10, 0.5));
  const frames = watch(3, (time) => [...crowd, site('late', 10.05, time > 1 ? 8 : 0.1)], 1);
  expect(frames[45].late).toBeUndefined();
  expect(frames.at(-1).late).toBeDefined();
});
