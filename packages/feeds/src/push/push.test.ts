import { KNOT, finish } from '@datablock/core';
import { expect, test, vi } from 'vitest';
import { OsmAndReader } from './osmand.ts';
import { parsePushBody } from './reports.ts';

const NOW = 1_700_000_000;
const FIX = { id: '007', lat: 51.5, lon: 0 };
const json = (change = {}) => JSON.stringify({ ...FIX, ...change });
const pushed = (body, now, specs = undefined) => finish(parsePushBody(body, now, specs));

test.each([
  [`\ufeff${json()}`, 1],
  [JSON.stringify([FIX, FIX], null, 2), 2],
  [`${json()}\r\n\r\n${json({ lat: '51.5', name: null, colour: 'red' })}\n`, 2],
  ['[]', 0],
])('%j is pushed', (body, count) => {
  expect(pushed(body, NOW)).toEqual(Array(count).fill({ ...FIX, time: NOW }));
});

test.each(['2023-11-14T23:13:10+01:00', NOW - 10, (NOW - 10) * 1000, `${NOW - 10}`])('%j is a time', (time) => {
  const rest = { kind: 'vessel', name: '=Ærø', speed: 4, course: 0, onGround: false };
  expect(pushed(json({ ...rest, time, heading: 511 }), NOW)).toEqual([{ ...FIX, ...rest, time: NOW - 10 }]);
});

test.each([
  ['', 'the body is empty'],
  [json({ id: undefined }), /^no id$/],
  [json({ id: {} }), 'id is an object; expected text or a number'],
  [`[${json()},${json({ lat: 95 })}]`, 'item 2: latitude 95 is not between -90 and 90'],
  [json({ lat: 91, lon: 181 }), 'latitude 91'],
  ['{"id":"a"}', 'no latitude'],
  [json({ speed: 'fast' }), 'speed is "fast"; expected a number'],
  [json({ time: '01/02/2024' }), 'expected an ISO time'],
  [json({ kind: 'ufo' }), 'one of aircraft, vessel, vehicle'],
  [`${json()}\n{"id":`, 'item 2, on line 2: broken or unfinished JSON'],
  [`[${json()},`, 'broken or unfinished JSON'],
  ['id=a&lat=1', 'not a JSON object'],
])('%j is rejected', (body, cause) => expect(() => pushed(body, NOW)).toThrow(cause));

test('a pushed 0, 0 is accepted as a report without a position', () => {
  expect(pushed(json({ lat: 0 }), NOW)).toEqual([{ id: '007', time: NOW }]);
});

const osmAnd = (query, body = '', now = NOW, reader = new OsmAndReader()) =>
  finish(reader.read({ query: new URLSearchParams(`token=t&${query}`), body }, now))[0];
const coords = { latitude: 51.5, longitude: 0, speed: 10 * KNOT, heading: 90, altitude: 12 };

test.each([
  [`id=007&lat=51.5&lon=0&timestamp=${NOW}&speed=10&bearing=90&altitude=12&batt=80`],
  [`deviceid=007&location=51.5,0&speed=${10 * KNOT}&speedunit=m/s&heading=90&altitude=12`],
  [`id=007&lat=51.5&longitude=0&time=2023-11-14T22:13:20.000Z&s=${10 * KNOT}&bearing=90&altitude=12`],
  ['', 'id=007&lat=51.5&lon=0&timestamp=2023-11-14T23:13:20+01:00&speed=10&bearing=90&altitude=12'],
  ['', JSON.stringify({ device_id: '007', location: { timestamp: '2023-11-14T22:13:20.000Z', coords } })],
])('a phone sends %j %j', (query, body) => {
  const motion = { speed: 10 * KNOT, course: 90, altitude: 12 };
  expect(osmAnd(query, body)).toEqual({ ...FIX, ...motion, time: NOW, kind: 'vehicle' });
});

test('what a phone does not know is left out', () => {
  const body = JSON.stringify({ device_id: 7, location: { coords: { ...coords, speed: -1, heading: -1 } } });
  expect(osmAnd('', body)).toEqual({ ...FIX, id: '7', time: NOW, kind: 'vehicle', altitude: 12 });
});

test.each([
  [`id=a&batt=3&timestamp=${NOW}`],
  ['id=a&lat=5&lon=6&valid=false'],
  ['id=a&lat=0.0&lon=0.0&speed=0&altitude=0'],
  ['', '{"device_id":"a","location":{"event":"heartbeat"}}'],
])('%j %j is a heartbeat', (query, body) => {
  expect(osmAnd(query, body)).toEqual({ id: 'a', time: NOW, kind: 'vehicle' });
});

test.each([
  ['id=a&lat=1&lon=2&alarm=sos', '', 'distress'],
  ['', 'id=a&alarm=SOS', 'distress'],
  ['', JSON.stringify({ device_id: 'a', location: { coords, alarm: 'sos' } }), 'distress'],
  ['', JSON.stringify({ device_id: 'a', location: { coords, extras: { alarm: 'sos' } } }), 'distress'],
  ['id=a&alarm=none', '', 'none'],
  ['id=a&alarm=lowBattery', '', undefined],
])('%j %j gives the emergency %s', (query, body, emergency) => expect(osmAnd(query, body).emergency).toBe(emergency));

test('an SOS outlasts the fixes that follow it, and ends with the first after half an hour', () => {
  const reader = new OsmAndReader();
  const after = (seconds, more = '') => osmAnd(`id=a&lat=1&lon=2${more}`, '', NOW + seconds, reader).emergency;
  const emergencies = [after(0, '&alarm=sos'), after(1700), after(1900), after(1910)];
  expect(emergencies).toEqual(['distress', undefined, 'none', undefined]);
});

test('an SOS that the reader did not see, as after a restart, ends half an hour after the next report', () => {
  const reader = new OsmAndReader((id) => id === 'a');
  const after = (seconds, id) => osmAnd(`id=${id}&lat=1&lon=2`, '', NOW + seconds, reader).emergency;
  const emergencies = [after(0, 'a'), after(0, 'b'), after(1900, 'a'), after(1900, 'b')];
  expect(emergencies).toEqual([undefined, undefined, 'none', undefined]);
});

test("a JSON array holds a batch of requests' parameters", () => {
  const body = JSON.stringify([
    { id: 'a', lat: 1, lon: 2, timestamp: NOW - 60, speed: 0, charge: true },
    { id: 'a', timestamp: NOW, alarm: 'sos' },
  ]);
  expect(finish(new OsmAndReader().read({ query: new URLSearchParams('name=Van'), body }, NOW))).toEqual([
    { id: 'a', name: 'Van', kind: 'vehicle', time: NOW - 60, lat: 1, lon: 2, speed: 0 },
    { id: 'a', name: 'Van', kind: 'vehicle', time: NOW, emergency: 'distress' },
  ]);
});

test.each([
  ['', '[{"id":', 'broken'],
  ['lat=1&lon=2', '', 'no id'],
  ['id=a&lat=100&lon=2', '', 'latitude 100'],
  ['id=a&lat=1&lon=2&speedunit=furlongs', '', 'speedunit is one of'],
  ['', '{"device_id":', 'broken'],
])('%j %j is rejected', (query, body, cause) => expect(() => osmAnd(query, body)).toThrow(cause));

const many = (count, text) => Array.from({ length: count }, (_, i) => text.replace('#', i)).join('');
const phone = (body) => new OsmAndReader().read({ query: new URLSearchParams('id=007&lat=51.5&lon=0'), body }, NOW);
const push = (body) => parsePushBody(body, NOW);

test.each([
  ['many reports', push, many(2500, `${json()}\n`), 2500],
  ['one report with many values', push, `{"x":[${many(50_000, '{},')}0],${json().slice(1)}`, 1],
  ['one report with many keys', push, `{${many(20_000, '"k#":0,')}${json().slice(1)}`, 1],
  ["a phone's batch", phone, `[${many(2000, '{"speed":#,"comment":"sent from the buffer"},')}{}]`, 2001],
  ["a phone's blank items", phone, `[${many(50_000, '0,')}0]`, 1],
  ["a phone's form", phone, many(30_000, 'k#=0&'), 1],
  ["a phone's extras", phone, `{"location":{"extras":{${many(20_000, '"k#":0,')}"k":0}}}`, 1],
])('%s are read in short steps, and none of them parses much', (_, read, body, count) => {
  const parse = vi.spyOn(JSON, 'parse');
  const steps = read(body);
  let [step, stepCount, mostParsed] = [undefined, 0, 0];
  for (; !step?.done; stepCount++) {
    step = steps.next();
    mostParsed = Math.max(mostParsed, parse.mock.calls.map(([text]) => text).join('').length);
    parse.mockClear();
  }
  parse.mockRestore();
  expect(step.value).toHaveLength(count);
  expect(step.value.at(-1).id).toBe('007');
  expect(stepCount).toBeGreaterThan(body.length / 5000);
  expect(mostParsed).toBeLessThan(10_000);
});

test.each([
  '"name":"a\\"\\u00e6\\\\","speed":1e1,"onGround":true,"country":"DK","military":false,"accuracy":5',
  '"attributes":{"battery":5,"other":[1]},"cargo":"milk","cargo":null',
  '"speed":NaN,"course":-Infinity,"x":[1,],"y":{,},',
  '"speed":[1]',
  '"name":{"a":1}',
  '"x":[1,,]',
  '"x":[,1]',
  '"x":[1 2]',
  '"x":[1}',
  '"x":01',
  '"x":tru',
  '"x":"\\q"',
  '"x" 1',
  '"x":',
  'x:1',
])('a large item with %s is read as a small one is', (members) => {
  function outcome(padding) {
    const body = `${json()}\n{"padding":"${padding}",${json().slice(1, -1)},${members}}\n${json()}`;
    try {
      return pushed(body, NOW, { cargo: {}, battery: { column: 'attributes.battery' } });
    } catch (error) {
      return error.message;
    }
  }
  expect(outcome('x'.repeat(70_000))).toEqual(outcome(''));
});

test('items that need repair cost one failed parse in all', () => {
  const parse = vi.spyOn(JSON, 'parse');
  const reports = pushed(many(100, `{"speed":NaN,${json().slice(1)}\n${json({ name: 'NaN,}' })}\n`), NOW);
  const failures = parse.mock.results.filter(({ type }) => type === 'throw');
  parse.mockRestore();
  expect(failures).toHaveLength(1);
  expect(reports.slice(-2)).toEqual([
    { ...FIX, time: NOW },
    { ...FIX, time: NOW, name: 'NaN,}' },
  ]);
});

test('broken JSON is named before an earlier fault in a report', () => {
  expect(() => pushed(`${json({ lat: 95 })}\n${many(200, `${json()}\n`)}{"id":`, NOW)).toThrow('item 202, on line 202');
});
