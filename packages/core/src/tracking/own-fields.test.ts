import { expect, test } from 'vitest';
import { finish } from '../steps.ts';
import { LiveTraffic } from './live-traffic.ts';
import { mergeOwn, ownFieldsProblem, parseOwnValue } from './own-fields.ts';
import { ReplayTraffic } from './replay-traffic.ts';
import { searchTracks } from './search.ts';

const HOUR = 3600;
const fix = (time, more = {}) => ({ id: 'a', kind: 'aircraft', time, lat: 50, lon: 8 + time / 1000, ...more });
const parked = (time, more = {}) => ({ id: 'a', kind: 'vehicle', time, lat: 50, lon: 8, speed: 0, ...more });
const edit = (time, field, value, statedAt = time) => ({ id: 'a', time: statedAt, edits: [{ field, value, time }] });

function live(...reports) {
  const traffic = new LiveTraffic();
  for (const report of reports) {
    traffic.expire(report.time);
    traffic.add([report], report.time);
  }
  return traffic;
}
const ownAfter = (...reports) => live(...reports).track('a').identity.own;

test.each([
  ['{"__proto__": {}}', '__proto__', 'a name is a letter followed by'],
  ['{"a b": {}}', 'a b', 'a name is a letter followed by'],
  ['{"constructor": {}}', 'constructor', 'reserved word'],
  ['{"Speed": {}}', 'Speed', 'built-in field'],
  ['{"altitude_m": {}}', 'altitude_m', 'built-in field'],
  ['{"cargo": {}, "Cargo": {}}', 'Cargo', 'only by case'],
  [`{"${'x'.repeat(33)}": {}}`, 'x'.repeat(33), 'at most 32 characters'],
  ['{"a": {"controls": "level"}}', 'a.controls', 'must be editable'],
  ['{"a": {"controls": "level", "editable": true, "type": "text"}}', 'a.controls', 'must be a number'],
  ['{"a": {"controls": "level", "editable": true, "choices": [35000]}}', 'a.choices', 'more than 600'],
  ['{"a": {"type": "number", "choices": [1, "two"]}}', 'a.choices', '"two" is not a number'],
  ['{"a": {"min": 2, "max": 1}}', 'a.max', 'less than min'],
  [JSON.stringify(Object.fromEntries(Array.from({ length: 33 }, (_, i) => [`f${i}`, {}]))), '', 'at most 32'],
])('the fields %s are refused', (json, path, message) => {
  const problem = ownFieldsProblem(JSON.parse(json));
  expect([problem.path.join('.'), problem.message]).toEqual([path, expect.stringContaining(message)]);
});

test('text becomes a number or a boolean only where nothing is lost, unless the field has a type', () => {
  const texts = ['12', '-0.5', 'TRUE', '007', '1E5', '12345678901234567', 'NA', ' '];
  expect(texts.map((text) => parseOwnValue(text, {}))).toEqual([12, -0.5, true, ...texts.slice(3, -1), null]);
  expect(['090', 'x'].map((text) => parseOwnValue(text, { controls: 'heading' }))).toEqual([90, 'x']);
  expect(['yes', '0', 'x'].map((text) => parseOwnValue(text, { type: 'boolean' }))).toEqual([true, false, 'x']);
  expect([parseOwnValue('12', { type: 'text' }), parseOwnValue('12', { choices: ['12'] })]).toEqual(['12', '12']);
});

test('a target never has more than 32 own fields, however its profile changes', () => {
  const own = Array.from({ length: 40 }, (_, i) => ({ [`f${i}`]: i })).reduce(mergeOwn, undefined);
  expect(Object.values(own)).toEqual(Array.from({ length: 32 }, (_, i) => i + 8));
});

test('an own field holds until it is replaced or cleared, and a late report only fills in', () => {
  const reports = [fix(1, { own: { a: 1, b: false, c: 'x' } }), fix(3, { own: { a: 2, c: null } }), fix(4)];
  expect(ownAfter(...reports)).toEqual({ a: 2, b: false });
  expect(ownAfter(...reports, fix(2, { own: { a: 9, b: null, d: 0 } }))).toEqual({ a: 2, b: false, d: 0 });
  expect(ownAfter(fix(1, { kind: undefined }), fix(2, { kind: undefined, own: { a: 1 } }))).toEqual({ a: 1 });
  expect(finish(searchTracks(live(fix(1, { own: { cargo: 'Rödkål' } })), 'rodk'))).toHaveLength(1);
});

test('an identity stays the same object while its own fields and edits do', () => {
  const traffic = live(fix(1, { own: { a: 1 } }), edit(2, 'b', 2));
  const { identity } = traffic.track('a');
  traffic.add([fix(3, { own: { a: 1 } }), edit(2, 'b', 2, 4), fix(5)], 5);
  expect(traffic.track('a').identity).toBe(identity);
});

test('the newest edit of each field wins, in any order, and a stale repeat does not undo a clearing', () => {
  expect(ownAfter(fix(1), edit(3, 'a', 'new'), edit(2, 'a', 'old'), edit(2, 'b', 1))).toEqual({ a: 'new', b: 1 });
  expect(ownAfter(fix(1), edit(2, 'a', 1), edit(3, 'a', null), edit(2, 'a', 1, 4))).toBeUndefined();
});

test('an edit does not make, move, renew or bring back a target', () => {
  expect(live(edit(1, 'a', 1)).size).toBe(0);
  const vessel = fix(1, { kind: 'vessel', speed: 5, course: 90 });
  const { identity, ...before } = live(vessel).track('a');
  const edited = live(vessel, edit(500, 'a', 1));
  expect(edited.track('a')).toEqual({ ...before, identity: { ...identity, own: { a: 1 } } });
  expect(edited.trail('a')).toEqual(live(vessel).trail('a'));
  expect(live(vessel, edit(700, 'a', 1)).size).toBe(0);
});

test("edits outlast a hole in coverage and a van's night, but not until an aircraft's next flight", () => {
  const flight = Array.from({ length: 120 }, (_, i) => fix(60 * (i + 1)));
  expect(ownAfter(fix(1), edit(2, 'a', 1), ...flight, fix(2 * HOUR + 900))).toEqual({ a: 1 });
  expect(ownAfter(parked(1), edit(2, 'a', 1), parked(15 * HOUR))).toEqual({ a: 1 });
  expect(ownAfter(fix(1), edit(2, 'a', 1), edit(HOUR - 1, 'b', 1), fix(HOUR))).toEqual({ b: 1 });
  expect(live(fix(1), edit(2, 'a', 1), fix(25 * HOUR, { id: 'b' })).edits.ids).toEqual([]);
});

test.each([true, false])('a replay (causal: %s) shows an edit from its own moment, not from the last fix', (causal) => {
  const traffic = new ReplayTraffic({ causal });
  traffic.add([parked(0, { own: { a: 'fed' } }), edit(100, 'a', 'edited'), edit(200, 'a', null), parked(250)]);
  const at = (time) => (traffic.advance(time), traffic.track('a').identity.own.a);
  expect([99, 100, 199, 200, 260].map(at)).toEqual(['fed', 'edited', 'edited', 'fed', 'fed']);
});
