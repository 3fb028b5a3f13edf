import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../plan/settings.ts';
import { FOOT, KNOT } from '../units.ts';
import { widthInCells } from './cells.ts';
import { dataBlockLines, dataBlockSize } from './data-block.ts';

const { style } = DEFAULT_SETTINGS;
const aircraft = { id: '4ca7b2', kind: 'aircraft', name: 'SIM1' };

test('a block has name, level with trend, and speed: whichever are known', () => {
  expect(dataBlockLines(aircraft, { altitude: 4000 * FOOT, verticalRate: 8, speed: 250 * KNOT }, style)).toEqual([
    'SIM1',
    '040↑250',
  ]);
  expect(dataBlockLines(aircraft, { onGround: true, speed: 0 }, style)).toEqual(['SIM1', 'GND 0  ']);
  expect(dataBlockLines({ id: '2110', kind: 'vessel' }, { speed: 9.46 * KNOT }, style)).toEqual(['2110', '9.5 ']);
  expect(dataBlockLines({ ...aircraft, squawk: '7600' }, {}, style)[0]).toBe('SIM1 RF');
});

test.each(['fl', 'ft', 'm'])('a new altitude in %s, trend or speed does not resize a label', (altitudeUnit) => {
  const size = (state) => dataBlockSize(aircraft, state, { ...style, altitudeUnit });
  expect(size({ altitude: 30, speed: 4 })).toEqual(size({ altitude: 12_000, verticalRate: -9, speed: 260 }));
});

test('wide characters take two cells, accents none, and a name cannot break its line or run on', () => {
  expect(['日本丸', 'A\u030alesund'].map(widthInCells)).toEqual([6, 7]);
  expect(dataBlockLines({ ...aircraft, name: 'A\nB\u202eC' }, {}, style)[0]).toBe('A B C');
  expect(dataBlockLines({ ...aircraft, name: 'N'.repeat(99) }, {}, style)[0]).toBe(`${'N'.repeat(15)}…`);
});

test.each([
  [{ kind: 'aircraft', cargo: 'milk' }, true],
  [{ kind: 'aircraft', cargo: 'eggs' }, false],
  [{ cargo: ['eggs', 'milk'], stops: '4' }, true],
  [{ origin: null, onGround: false, cargo: { not: null } }, true],
  [{ origin: { not: null } }, false],
  [{ cargo: { not: ['eggs', 'milk'] } }, false],
  [{ stops: { min: 4, max: 4 }, altitude: { min: 3000 } }, true],
  [{ altitude: { min: 101, unit: 'fl' } }, false],
  [{ altitude: { max: 100, unit: 'fl' } }, true],
  [{ speed: { max: 10 } }, false],
  [{ cargo: { min: 0 } }, false],
  [{ name: { prefix: ['KLM', 'SIM'] } }, true],
  [{ name: { prefix: 'IM' } }, false],
])('a rule for %j applies: %s', (when, applies) => {
  const [identity, state] = [{ ...aircraft, own: { cargo: 'milk', stops: 4 } }, { altitude: 10_020 * FOOT }];
  const lines = dataBlockLines(identity, state, { ...style, rules: [{ when, lines: ['mine'] }] });
  expect(lines).toEqual(applies ? ['mine'] : ['SIM1', '100    ']);
});

test('the first rule that matches decides alone, and one without lines keeps the built-in ones', () => {
  const rules = [{ when: { kind: 'vessel' }, color: '#123' }, { lines: ['second'] }, { lines: ['third'] }];
  expect(dataBlockLines(aircraft, {}, { ...style, rules })).toEqual(['second']);
  expect(dataBlockLines({ id: '2110', kind: 'vessel' }, { speed: 0 }, { ...style, rules })).toEqual(['2110', '0.0 ']);
});

test('empty lines collapse, and a label is never left with none', () => {
  const linesOf = (rule, isShort?) => dataBlockLines(aircraft, {}, { ...style, rules: [rule] }, isShort);
  expect(linesOf({ lines: ['{emergencyTag}', '{id}', 'to {destination}', '{kind}'] })).toEqual(['4ca7b2', 'aircraft']);
  expect(linesOf({ lines: ['{emergencyTag}', '{id}', '{kind}'] }, true)).toEqual(['4ca7b2']);
  expect(linesOf({ lines: ['{origin}'], short: ['{origin}'] }, true)).toEqual(['SIM1']);
});

test("a rule's short form serves in a crowd and as the least detail, and is never the larger", () => {
  const own = { ...style, rules: [{ lines: ['{name}', '{id}'], short: ['{id} {kind}'] }] };
  expect(dataBlockLines(aircraft, {}, own, true)).toEqual(['4ca7b2 aircraft']);
  expect(dataBlockLines(aircraft, {}, { ...own, detail: 'name' })).toEqual(['4ca7b2 aircraft']);
  expect(dataBlockSize(aircraft, {}, own).w).toBe(dataBlockSize(aircraft, {}, own, true).w);
});
