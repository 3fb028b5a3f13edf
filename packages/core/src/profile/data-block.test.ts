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
