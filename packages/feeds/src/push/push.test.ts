import { KNOT } from '@datablock/core';
import { expect, test } from 'vitest';
import { readOsmAnd } from './osmand.ts';
import { parsePushBody } from './reports.ts';

const NOW = 1_700_000_000;
const FIX = { id: '007', lat: 51.5, lon: 0 };
const json = (change = {}) => JSON.stringify({ ...FIX, ...change });

test.each([
  [`\ufeff${json()}`, 1],
  [JSON.stringify([FIX, FIX], null, 2), 2],
  [`${json()}\r\n\r\n${json({ lat: '51.5', name: null, colour: 'red' })}\n`, 2],
  ['[]', 0],
])('%j is pushed', (body, count) => {
  expect(parsePushBody(body, NOW)).toEqual(Array(count).fill({ ...FIX, time: NOW }));
});

test.each(['2023-11-14T23:13:10+01:00', NOW - 10, (NOW - 10) * 1000, `${NOW - 10}`])('%j is a time', (time) => {
  const rest = { kind: 'vessel', name: '=Ærø', speed: 4, course: 0, onGround: false };
  expect(parsePushBody(json({ ...rest, time, heading: 511 }), NOW)).toEqual([{ ...FIX, ...rest, time: NOW - 10 }]);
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
])('%j is rejected', (body, cause) => expect(() => parsePushBody(body, NOW)).toThrow(cause));

const osmAnd = (query, body = '') => readOsmAnd({ query: new URLSearchParams(`token=t&${query}`), body }, NOW);
const coords = { latitude: 51.5, longitude: 0, speed: 10 * KNOT, heading: 90, altitude: 12 };

test.each([
  [`id=007&lat=51.5&lon=0&timestamp=${NOW}&speed=10&bearing=90&altitude=12&batt=80`],
  [`deviceid=007&location=51.5,0&speed=${10 * KNOT}&speedunit=m/s&heading=90&altitude=12`],
  ['', 'id=007&lat=51.5&lon=0&timestamp=2023-11-14T23:13:20+01:00&speed=10&bearing=90&altitude=12'],
  ['', JSON.stringify({ device_id: '007', location: { timestamp: '2023-11-14T22:13:20.000Z', coords } })],
])('a phone sends %j %j', (query, body) => {
  const motion = { speed: 10 * KNOT, course: 90, altitude: 12 };
  expect(osmAnd(query, body)).toEqual([{ ...FIX, ...motion, time: NOW, kind: 'vehicle' }]);
});

test('what a phone does not know is left out', () => {
  const body = JSON.stringify({ device_id: 7, location: { coords: { ...coords, speed: -1, heading: -1 } } });
  expect(osmAnd('', body)).toEqual([{ ...FIX, id: '7', time: NOW, kind: 'vehicle', altitude: 12 }]);
  expect([osmAnd('id=a&batt=3'), osmAnd('id=a&lat=0&lon=0&valid=false')]).toEqual([[], []]);
});

test.each([
  ['lat=1&lon=2', '', 'no id'],
  ['id=a&lat=100&lon=2', '', 'latitude 100'],
  ['id=a&lat=1&lon=2&speedunit=furlongs', '', 'speedunit is one of'],
  ['', '{"device_id":', 'broken'],
])('%j %j is rejected', (query, body, cause) => expect(() => osmAnd(query, body)).toThrow(cause));
