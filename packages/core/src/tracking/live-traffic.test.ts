import { expect, test } from 'vitest';
import { destination, rangeAndBearing, toLonLat } from '../geometry/mercator.ts';
import { seededRandom } from '../random.ts';
import { finish } from '../steps.ts';
import { LiveTraffic } from './live-traffic.ts';
import { positionAt } from './prediction.ts';
import { searchTracks } from './search.ts';

const START = [179.9, 50];
const placeAt = (time) => destination(START, 80, 200 * time);
const fixAt = (time, [lon, lat] = placeAt(time), more = {}) => ({ id: 'a', kind: 'aircraft', time, lon, lat, ...more });
const times = (from, to, every = 5) => Array.from({ length: (to - from) / every + 1 }, (_, i) => from + i * every);
const metresOff = (track, time, place = placeAt(time)) =>
  rangeAndBearing(toLonLat(...positionAt(track, time)), place).range;

function heard(reports, traffic = new LiveTraffic()) {
  for (const report of reports) traffic.add([report], report.arrives ?? report.time);
  return traffic;
}

test('speed, course and vertical rate are derived from positions alone, across the antimeridian', () => {
  const track = heard(times(0, 60).map((t) => fixAt(t, undefined, { altitude: 1000 + 10 * t }))).track('a');
  expect(track.motion.speed).toBeCloseTo(200, 0);
  expect(track.motion.course).toBeCloseTo(80, 0);
  expect(track.motion.verticalRate).toBeCloseTo(10);
  expect(metresOff(track, 90)).toBeLessThan(20);
});

test('a reported velocity moves a target from its first fix, and a course of 0 is north', () => {
  const track = heard([fixAt(0, START, { speed: 100, course: 0 })]).track('a');
  expect(metresOff(track, 10, destination(START, 0, 1000))).toBeLessThan(1);
});

test('a reported velocity that the positions contradict is not trusted', () => {
  const track = heard(times(0, 60).map((t) => fixAt(t, undefined, { speed: 390, course: 80 }))).track('a');
  expect(track.motion.speed).toBeCloseTo(200, 0);
});

test('a vehicle is reckoned at its full speed if it holds it, and well short if it stops and goes', () => {
  const shareReckoned = (metresAt) => {
    const drive = times(0, 400, 20).map((t) => fixAt(t, destination(START, 0, metresAt(t)), REPORTED));
    const track = heard(drive).track('a');
    expect(track.motion.speed).toBe(10);
    return metresOff(track, 420, toLonLat(track.x, track.y)) / 200;
  };
  const REPORTED = { kind: 'vehicle', speed: 10, course: 0 };
  expect(shareReckoned((t) => 10 * t)).toBeGreaterThan(0.98);
  expect(shareReckoned((t) => 200 * Math.floor(t / 40))).toBeLessThan(0.75);
});

test('the Kalman filter keeps the speed within a tenth under 300 m of noise', () => {
  const random = seededRandom(3);
  const traffic = new LiveTraffic();
  for (const time of times(0, 600)) {
    heard([fixAt(time, destination(placeAt(time), 360 * random(), 600 * random()))], traffic);
    if (time > 90) expect(Math.abs(traffic.track('a').motion.speed - 200)).toBeLessThan(20);
  }
});

test.each([[[30]], [[30, 35]]])('gating rejects outliers 600 km off at %j, in the track and the trail', (wrong) => {
  const traffic = new LiveTraffic();
  for (const time of times(0, 60)) {
    heard([fixAt(time, wrong.includes(time) ? destination(placeAt(time), 0, 600e3) : undefined)], traffic);
    expect(metresOff(traffic.track('a'), time)).toBeLessThan(50);
  }
  expect(Math.max(...traffic.trail('a').lats)).toBeLessThan(50.1);
});

test('a lasting move is followed, and its trail shows a gap', () => {
  const moved = (time) => destination(placeAt(time), 0, time < 30 ? 0 : 600e3);
  const traffic = heard(times(0, 50).map((t) => fixAt(t, moved(t))));
  expect(metresOff(traffic.track('a'), 50, moved(50))).toBeLessThan(50);
  const { times: all, gaps } = traffic.trail('a');
  expect(gaps).toEqual([6]);
  expect(traffic.trail('a', all[4] + 1)).toMatchObject({ times: all.slice(4), gaps: [2] });
});

test('a fix dated a year ahead does not freeze its target', () => {
  const reports = times(0, 60).map((t) => ({ ...fixAt(t), time: t === 20 ? t + 365 * 86400 : t, arrives: t }));
  const track = heard(reports).track('a');
  expect(track.time).toBe(60);
  expect(metresOff(track, 60)).toBeLessThan(20);
});

test('duplicates and reports out of order change nothing', () => {
  const clean = times(0, 60).map((t) => fixAt(t, undefined, { altitude: 10 * t, squawk: t < 30 ? '1000' : '2000' }));
  const messy = clean.flatMap((fix, i) => [fix, fix, { ...clean[Math.max(i - 3, 0)], arrives: fix.time }]);
  expect(heard(messy).track('a')).toEqual(heard(clean).track('a'));
});

test('a moored vessel stays, and does not drift, beside an aircraft that coasts and is dropped', () => {
  const random = seededRandom(5);
  const traffic = heard(times(0, 30).map((t) => fixAt(t)));
  for (const time of times(30, 3600, 10)) {
    const [lon, lat] = destination([4, 52], 360 * random(), 8 * random());
    if (time % 180 === 30) traffic.add([{ id: 'ship', kind: 'vessel', time, lon, lat }], time);
    traffic.expire(time);
    expect(traffic.track('ship')).toMatchObject({ vx: 0, vy: 0 });
    expect(traffic.track('ship').coastsAt).toBeGreaterThan(time);
    expect(traffic.track('a')?.coastsAt).toBe(time <= 100 ? 45 : undefined);
  }
});

test('an aircraft on a slow feed is kept between its reports once its interval is known', () => {
  const traffic = new LiveTraffic();
  for (const time of times(0, 1500, 12)) {
    if (time % 216 === 0) traffic.add([fixAt(time)], time);
    traffic.expire(time);
    if (time >= 216) expect(metresOff(traffic.track('a'), time)).toBeLessThan(1000);
  }
});

test('a name heard before any position is kept for it, and can be searched without its accent', () => {
  const traffic = heard([{ id: 's', time: 0, name: 'Ålesund' }]);
  expect(traffic.size).toBe(0);
  heard([{ id: 's', time: 300, lon: 6, lat: 62 }], traffic);
  expect(finish(searchTracks(traffic, 'ALES')).map(({ identity }) => identity.id)).toEqual(['s']);
});

test('a trail stays short however long a target is heard, and is densest near it', () => {
  const { times: kept } = heard(times(0, 10_000, 1).map((t) => fixAt(t))).trail('a');
  expect(kept.length).toBeLessThan(100);
  expect(kept[0]).toBeLessThan(10_000 - 1200);
  expect(kept.at(-1) - kept.at(-6)).toBeLessThan(45);
});

const editAt = (id, time) => ({ id, time, edits: [{ field: 'note', value: 'x', time }] });

test('under ever-new ids and edits, no more is held after two hours than after one', () => {
  const traffic = new LiveTraffic();
  const ids = [];
  const held = [];
  for (const time of times(0, 7200, 10)) {
    const report = (name, more) => ({ id: ids[ids.push(`${name} ${time}`) - 1], time, source: 'push', ...more });
    const place = { lon: 8, lat: 50, speed: 10, course: 90 };
    const reports = [
      ...['aircraft', 'vessel'].map((kind) => report(kind, { ...place, kind })),
      report('unplaced', { name: 'A' }),
      report('upload', { ...place, kind: 'aircraft', time: time - 3000 }),
    ];
    traffic.add([...reports, editAt(`aircraft ${time}`, time), editAt(`vessel ${time}`, time)], time);
    traffic.expire(time);
    if (time % 3600 !== 0) continue;
    const trails = ids.filter((id) => traffic.trail(id)).length;
    const remembered = ids.filter((id) => traffic.sourcesOf(id).length > 0).length;
    held.push({ tracks: traffic.size, trails, remembered, edits: traffic.edits.ids.length });
  }
  expect(held[1]).toEqual({ tracks: 69, trails: 82, remembered: 363, edits: 242 });
  expect(held[2]).toEqual(held[1]);
});

test('a flood of ids without positions, or of edits, is cut back at once and spares live targets', () => {
  const traffic = heard([fixAt(0), editAt('a', 0)]);
  traffic.expire(0);
  const ids = Array.from({ length: 45_000 }, (_, i) => `${i}`);
  traffic.add(
    ids.flatMap((id) => [{ id, time: 1, source: 'push' }, editAt(id, 1)]),
    1,
  );
  traffic.expire(1);
  expect(ids.filter((id) => traffic.sourcesOf(id).length > 0)).toHaveLength(20_000);
  expect(traffic.edits.ids).toHaveLength(40_001);
  expect(traffic.edits.valuesOf('a')).toEqual({ note: 'x' });
});

test('a backlog of old fixes makes a trail, and replicas hear of no change until it reaches the present', () => {
  const traffic = new LiveTraffic();
  traffic.add(
    times(0, 100).map((t) => fixAt(t)),
    500,
  );
  expect(traffic.changesSince(0)).toEqual(new LiveTraffic().changesSince(0));
  traffic.add(
    times(105, 500).map((t) => fixAt(t)),
    500,
  );
  expect(traffic.trail('a')).toEqual(heard(times(0, 500).map((t) => fixAt(t))).trail('a'));
});
