import { FOOT, KNOT } from '@datablock/core';
import { expect, test } from 'vitest';
import { sbsLine } from '../testing/encoders.ts';
import { epochSeconds, readInput } from '../testing/read.ts';

const line = (type, rest, clock = '12:00:00.000') =>
  `MSG,${type},1,1,ABC123,1,2024/01/31,${clock},2024/02/07,09:00:00.000,${rest}`;

test('a fix carries what other lines said, and a velocity only while it is fresh', async () => {
  const fix = ',37025H,,,52.5,-1.25,,,0,0,0,0';
  const lines = [
    line(1, 'KLM1023 ,,,,,,,,,,,'),
    line(4, ',,400,0,,,-64,,,,,'),
    line(6, ',,,,,,,123,0,0,0,'),
    line(3, fix),
    line(3, fix, '12:00:30.5'),
  ];
  const { reports, skipped } = await readInput([...lines, '', 'CLK,,1,-1,,-1'].join('\r\n'));
  const time = epochSeconds('2024-01-31T12:00:00Z');
  const known = { id: 'abc123', kind: 'aircraft', name: 'KLM1023', squawk: '0123', emergency: 'none' };
  const placed = { ...known, lat: 52.5, lon: -1.25, altitude: 37_025 * FOOT, onGround: false };
  expect(skipped).toBe(0);
  expect(reports.slice(2)).toEqual([
    { ...placed, time, speed: 400 * KNOT, course: 0, verticalRate: expect.closeTo(-0.325) },
    { ...placed, time: time + 30.5 },
  ]);
});

test('bad lines are counted with their causes', async () => {
  const bad = [
    sbsLine().slice(0, -12),
    sbsLine({ address: 'XYZ' }),
    sbsLine({ lon: '' }),
    sbsLine({ time: 'soon,' }),
    'Total: 5',
  ];
  expect((await readInput([sbsLine(), ...bad].join('\n'))).skips).toEqual([
    'line 2: expected 22 fields, found 15',
    'line 3: the address is not six hex digits',
    'line 4: no longitude',
    'line 5: no time',
    'line 6: not an SBS message',
  ]);
});

test('live lines are timed by their arrival, as theirs may be local time', async () => {
  const { reports } = await readInput(`${sbsLine({ address: '~ABC123' }).replace('MSG', 'MLAT')},5,,100\n`, {
    now: () => 1.8e9,
  });
  expect(reports).toMatchObject([{ id: '~abc123', time: 1.8e9 }]);
});

test('a log with no times plays, with a notice', async () => {
  const { reports, notices } = await readInput(`${sbsLine({ time: ',' })}\n`.repeat(3));
  expect([reports.map(({ time }) => time), notices[0]]).toEqual([[0, 0.5, 1], expect.stringContaining('no times')]);
});
