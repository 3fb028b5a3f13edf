import { LiveTraffic } from '@datablock/core';
import { expect, test, vi } from 'vitest';
import { ViewerWatch } from './viewer-watch.ts';

const corners = [
  [7, 49],
  [9, 49],
  [9, 51],
  [7, 51],
].map(([lon, lat]) => ({ lon, lat }));

function trafficOf(count) {
  const traffic = new LiveTraffic();
  traffic.add(
    Array.from({ length: count }, (_, i) => ({ id: `t${i}`, kind: 'vehicle', time: 0, lon: 8, lat: 50 })),
    0,
  );
  return traffic;
}

test('matches are sent only when they change, also while playback is paused and after the clock is set back', () => {
  const [watch, traffic] = [new ViewerWatch(), trafficOf(1)];
  watch.configure({ targets: [], zones: [{ name: 'Yard', corners }] });
  const sent = [100, 101, 50, 51].map((now) => watch.update(traffic, 0, now)?.own);
  expect(sent).toEqual([[], undefined, [{ rule: 'Yard', id: 't0' }], undefined]);
});

test('a costly watch is run less often, and lists a bounded number of matches', () => {
  const [watch, traffic] = [new ViewerWatch(), trafficOf(10_000)];
  const reads = vi.spyOn(traffic, 'tracks');
  watch.configure({ targets: [], zones: Array.from({ length: 20 }, (_, i) => ({ name: `${i}`, corners })) });
  const sent = [0, 1, 2, 3, 4].flatMap((now) => watch.update(traffic, 0, now) ?? []);
  expect(reads).toHaveBeenCalledTimes(2);
  expect(sent.at(-1).own).toHaveLength(200);
});
