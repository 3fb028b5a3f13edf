import { expect, test } from 'vitest';
import { wrap } from '../geometry/mercator.ts';
import { seededRandom } from '../random.ts';
import { LiveTraffic } from './live-traffic.ts';
import { positionAt } from './prediction.ts';
import { TrackReplica } from './track-replica.ts';

test('an area finds every track that is in it by then, among few others', () => {
  const random = seededRandom(1);
  const traffic = new LiveTraffic();
  const report = (i, time) => ({
    id: `t${i}`,
    kind: 'aircraft',
    time,
    lon: 360 * random() - 180,
    lat: 168 * random() - 84,
    speed: i % 100 === 0 ? 7000 : 300,
    course: 360 * random(),
    squawk: i === 7 ? '7700' : undefined,
  });
  // The second reports move each target to another cell, and the last third are dropped.
  traffic.add(
    Array.from({ length: 3000 }, (_, i) => report(i, 0)),
    0,
  );
  for (const time of [100, 101, 102])
    traffic.add(
      Array.from({ length: 2000 }, (_, i) => report(i, time)),
      time,
    );
  traffic.expire(150);
  expect(traffic.size).toBe(2000);
  expect(traffic.emergencies(5)).toEqual({ tracks: [traffic.track('t7')], count: 1 });
  let [inside, found] = [0, 0];
  for (let run = 0; run < 200; run++) {
    const area = {
      x: run % 10 === 0 ? 0.999 : random(),
      y: random(),
      halfWidth: 0.05 * random(),
      halfHeight: 0.05 * random(),
    };
    const isInside = ([x, y]) =>
      Math.abs(wrap(x - area.x)) <= area.halfWidth && Math.abs(y - area.y) <= area.halfHeight;
    const wanted = traffic.tracks().filter((track) => isInside(positionAt(track, 153)));
    const near = new Set(traffic.tracks(area));
    expect(wanted.every((track) => near.has(track))).toBe(true);
    expect([...near].every((track) => traffic.track(track.identity.id) === track)).toBe(true);
    [inside, found] = [inside + wanted.length, found + near.size];
  }
  expect(inside).toBeGreaterThan(500);
  expect(found).toBeLessThan((200 * traffic.size) / 5);
});

test('replicas that ask at their own pace equal the traffic, as targets come, change and go', () => {
  const random = seededRandom(2);
  const traffic = new LiveTraffic();
  const replicas = [1, 3, 40].map((every) => ({ every, replica: new TrackReplica() }));
  const byId = (tracks) => Object.fromEntries(tracks.map((track) => [track.identity.id, track]));
  const area = { x: 0.52, y: 0.35, halfWidth: 0.01, halfHeight: 0.02 };
  for (let time = 0; time < 1200; time += 10) {
    const reports = Array.from({ length: 8 }, () => {
      const i = Math.floor(60 * random());
      const sometimes = (value) => (random() < 0.3 ? value : undefined);
      const identity = {
        id: `t${i}`,
        kind: 'aircraft',
        own: sometimes({ n: time }),
        squawk: sometimes(i % 4 ? '1000' : '7700'),
      };
      const motion = { altitude: sometimes(time), onGround: sometimes(random() < 0.5), heading: sometimes(i) };
      return { ...identity, ...motion, time, lon: i / 2 + time / 1000, lat: 48 };
    });
    traffic.add(reports, time);
    traffic.expire(time);
    for (const { replica } of replicas.filter(({ every }) => (time / 10) % every === 0)) {
      replica.apply(structuredClone(traffic.changesSince(replica.version)));
      expect(byId(replica.tracks())).toEqual(byId(traffic.tracks()));
      expect(Object.keys(byId(replica.tracks(area))).sort()).toEqual(Object.keys(byId(traffic.tracks(area))).sort());
      expect(replica.count(area)).toBe(traffic.tracks(area).length);
      expect(replica.emergencies(0).count).toBe(traffic.emergencies(0).count);
    }
  }
  expect(traffic.size).toBeLessThan(60);
});

test('only what has changed is posted, and a replica keeps the objects of all else', () => {
  const [traffic, replica] = [new LiveTraffic(), new TrackReplica()];
  const fix = (id, time) => ({ id, time, lon: 8, lat: 50 });
  traffic.add([fix('a', 0), fix('b', 0)], 0);
  replica.apply(traffic.changesSince(0));
  const [a, b] = replica.tracks();
  traffic.add([fix('b', 5)], 5);
  const changes = traffic.changesSince(replica.version);
  expect([changes.slots.length, changes.identities.json]).toEqual([1, []]);
  replica.apply(changes);
  expect([replica.track('a') === a, replica.track('b').time, replica.track('b').identity === b.identity]).toEqual([
    true,
    5,
    true,
  ]);
  expect(traffic.changesSince(replica.version).slots).toHaveLength(0);
});
