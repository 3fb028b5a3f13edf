import { LiveTraffic } from '@datablock/core';
import { expect, test } from 'vitest';
import { now } from '../../clock.ts';
import { localServer } from '../../testing/http.ts';
import { downloadUrl } from './download.ts';
import { sent, skipAhead, until, watch } from './testing/watch.ts';

const T = 1_500_000_000;
const QUICKLY = '#every=0.02';

/** The stand-in server gives each answer in turn, and then repeats the last. */
const inTurn = (...answers) =>
  localServer((_, response) => response.end(answers.length > 1 ? answers.shift() : answers[0]));
const snapshot = (age, squawk) =>
  JSON.stringify({ now: T + age, aircraft: [{ hex: 'aaaaaa', lat: 1, lon: 2, seen_pos: age, squawk }] });

test('a new squawk does not wait for a new position', async () => {
  const { url } = await inTurn(snapshot(0, '1000'), snapshot(0.1, '1000'), snapshot(0.2, '7700'));
  const reports = await watch(url + QUICKLY).first(2);
  expect(reports[1]).toEqual({
    id: 'aaaaaa',
    kind: 'aircraft',
    squawk: '7700',
    snapshot: true,
    time: expect.any(Number),
  });
  const traffic = new LiveTraffic();
  traffic.add(reports, now());
  expect(traffic.track('aaaaaa').identity.squawk).toBe('7700');
});

test('a new own field does not wait for a new position, whether the feed or the profile has changed', async () => {
  const vans = (cargo) => JSON.stringify([{ id: 'van', time: T, lat: 1, lon: 2, cargo, stops: 3 }]);
  const { url } = await inTurn(vans('milk'), vans('milk'), vans('tea'));
  let fields = { cargo: {} };
  const source = watch(url + QUICKLY, { ownFields: () => fields });
  await source.first(2);
  fields = { stops: {} };
  expect((await source.first(3)).map(({ own }) => own)).toEqual([{ cargo: 'milk' }, { cargo: 'tea' }, { stops: 3 }]);
});

test.each(['utf8', 'latin1'])('a snapshot of megabytes in %s is read whole, to a name at its end', async (encoding) => {
  const rows = Array.from({ length: 3000 }, (_, i) => `${i},${T},1,2,${i < 2999 ? 'A' : 'Ærø'},${'x'.repeat(400)}\n`);
  const { url } = await inTurn(Buffer.from(`id,time,lat,lon,name,remarks\n${rows.join('')}`, encoding));
  const reports = await watch(url).first(3000);
  expect(reports.map(({ id }) => Number(id))).toEqual([...rows.keys()]);
  expect(reports[2999].name).toBe('Ærø');
});

test('data that has stopped changing is reported, until it changes', async () => {
  let body = snapshot(0);
  const { url } = await localServer((_, response) => response.end(body));
  const source = watch(url + QUICKLY);
  await source.first(1);
  skipAhead(31);
  expect(await source.problem()).toMatchObject({ state: 'live', problem: 'its data has stopped changing' });
  body = body.replace('"lon":2', '"lon":3');
  await source.first(2);
  expect(source.statuses.at(-1).problem).toBeUndefined();
});

test('an empty sky is no fault', async () => {
  const { url } = await inTurn(`{"now":${T},"aircraft":[]}`);
  const { statuses, state } = watch(url + QUICKLY);
  await state('live');
  skipAhead(31);
  const seen = statuses.length;
  await until(() => statuses.length > seen + 1);
  expect(statuses.filter(({ problem }) => problem)).toEqual([]);
});

test.each([
  [503, { 'retry-after': '120' }, 120],
  [429, { 'retry-after': 'Wed, 21 Oct 2015 07:30:00 GMT', date: 'Wed, 21 Oct 2015 07:28:00 GMT' }, 120],
  [429, { 'x-rate-limit-retry-after-seconds': '5000' }, 5000],
  [429, { 'retry-after': '9999999999' }, 86_400],
  [429, { 'retry-after': 'later' }, 10],
  [503, { 'retry-after': 'Wed, 21 Oct 2015 07:30:00 GMT' }, 0],
  [500, {}, 0],
])('%d with %j means a wait of %d s', async (status, headers, seconds) => {
  const { url } = await localServer((_, response) => response.writeHead(status, headers).end());
  await expect(downloadUrl({ url: new URL(url) }, new AbortController().signal)).rejects.toMatchObject({
    status,
    seconds,
  });
});

const buses = (time, lat) => sent.gtfsFeed(time, sent.gtfsVehicle({ lat }));

test('GTFS-Realtime is asked for only if it has changed, and "not modified" is not a fault', async () => {
  let [modified, body, unchanged] = ['Wed, 21 Oct 2015 07:28:00 GMT', buses(T, 42), 0];
  const { url } = await localServer(({ headers }, response) => {
    if (headers['if-modified-since'] !== modified) return response.setHeader('last-modified', modified).end(body);
    response.writeHead(304).end();
    if (++unchanged === 2) [modified, body] = ['Wed, 21 Oct 2015 07:28:30 GMT', buses(T + 30, 43)];
  });
  const source = watch(url + QUICKLY);
  expect((await source.first(2)).map(({ lat }) => lat)).toEqual([42, 43]);
  expect(source.statuses.filter(({ problem }) => problem)).toEqual([]);
});

test('a snapshot that is older than the last is passed over', async () => {
  const { url } = await inTurn(buses(T, 42), buses(T - 30, 41), buses(T, 42), buses(T + 30, 43));
  expect((await watch(url + QUICKLY).first(2)).map(({ lat }) => lat)).toEqual([42, 43]);
});

test("two fleets' numbers do not collide", async () => {
  const { url } = await inTurn(buses(T, 42));
  const [[a], [b], [again]] = await Promise.all(
    ['A', 'B', 'A'].map((agency) => watch(`${url}?agency=${agency}`).first(1)),
  );
  expect([a.name, b.name, a.id === b.id, a.id === again.id]).toEqual(['1234', '1234', false, true]);
});

test('a feed of trip updates says that it is one', async () => {
  const { url } = await inTurn(sent.gtfsFeed(T, { 1: 'e', 3: { 1: { 1: 'trip' } } }));
  expect((await watch(url).problem()).problem).toContain('trip updates, with no vehicle positions');
});

test.each([
  ['is old', 20, 0, 20],
  ['comes from a clock that is slow, as its Date header shows', 28, 20, 8],
  ['is old, and comes from a clock that is fast', -292, -300, 8],
  ['lags by more than any age', 300, 0, 0],
])('a snapshot that %s keeps its true age', async (_, lag, skew, age) => {
  const { url } = await localServer((_, response) => {
    response.setHeader('date', new Date((now() - skew) * 1000).toUTCString());
    response.end(JSON.stringify({ now: now() - lag, aircraft: [{ hex: 'aaaaaa', lat: 1, lon: 2 }] }));
  });
  const began = now();
  const [{ time }] = await watch(url).first(1);
  expect(time).toBeGreaterThan(began - age - 1);
  expect(time).toBeLessThan(now() - age + 1);
});

test('one 429 slows the polls and is no failure, but a second in a row is reported', async () => {
  const asked = [];
  const { url } = await localServer((_, response) => {
    const count = asked.push(performance.now());
    response.writeHead(count === 2 || count > 4 ? 429 : 200, { 'retry-after': '0' }).end(snapshot(0));
  });
  const { problem } = await watch(`${url}#every=0.1`).problem();
  expect([problem, asked.length]).toEqual(['it answers 429 Too Many Requests', 6]);
  expect(asked[3] - asked[2]).toBeGreaterThan(95);
});
