import { LiveTraffic, TrackReplica } from '@datablock/core';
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

function replicaOf(traffic) {
  const replica = new TrackReplica();
  replica.apply(traffic.changesSince(0));
  return { replica, made: vi.spyOn(replica, 'trackIn') };
}

test('a costly watch does a bounded share of its work in each call, and lists a bounded number of matches', () => {
  const [watch, traffic] = [new ViewerWatch(), trafficOf(3000)];
  const { replica, made } = replicaOf(traffic);
  // All the targets lie within the bounds of these zones, but only in the last.
  const beside = corners.slice(0, 3).with(2, { lon: 9, lat: 50.5 });
  const zones = Array.from({ length: 8 }, (_, i) => ({ name: `${i}`, corners: i < 7 ? beside : corners }));
  watch.configure({ targets: [], zones });
  let own = [];
  for (let now = 0; own.length === 0 && now < 20; now++) {
    own = watch.update(replica, 0, now)?.own ?? own;
    expect(made.mock.calls.length).toBeLessThan(7000);
    made.mockClear();
  }
  expect([own.length, own[0].rule]).toEqual([200, '7']);
});

test('a watch makes only the tracks that are in its zones or have its names, and follows them as they change', () => {
  const [watch, traffic] = [new ViewerWatch(), trafficOf(2)];
  const far = (id, more, time = 0) => ({ id, kind: 'vehicle', time, lon: -100, lat: 10, ...more });
  traffic.add(
    Array.from({ length: 1000 }, (_, i) => far(`f${i}`, { name: `N${i}`, registration: `R${i}` })),
    0,
  );
  const { replica, made } = replicaOf(traffic);
  watch.configure({ targets: ['F1', 'n2', 'R3'], zones: [{ name: 'Yard', corners }] });
  const idsAfter = (...times) =>
    times
      .flatMap((now) => watch.update(replica, now, now) ?? [])
      .at(-1)
      .own.map(({ id }) => id)
      .sort();
  expect(idsAfter(0, 1, 2)).toEqual(['f1', 'f2', 'f3', 't0', 't1']);
  traffic.add([far('f2', { name: 'OTHER' }, 3), far('f4', { name: 'N2' }, 3)], 3);
  replica.apply(traffic.changesSince(replica.version));
  expect(idsAfter(3)).toEqual(['f1', 'f3', 'f4', 't0', 't1']);
  expect(new Set(made.mock.calls.flat()).size).toBe(6);
});
