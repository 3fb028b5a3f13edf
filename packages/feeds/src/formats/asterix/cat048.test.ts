import { FOOT, NAUTICAL_MILE, rangeAndBearing } from '@datablock/core';
import { expect, test } from 'vitest';
import { block, join, northMarker, plot048 } from '../../testing/encoders.ts';
import { readInput } from '../../testing/read.ts';

const SITE = { lat: 45, lon: -22.5 };
const plots = (...options) => block(48, ...options.map(plot048));
const seenFrom = (site, { lat, lon }) => {
  const { range, bearing } = rangeAndBearing([site.lon, site.lat], [lon, lat]);
  return [range / NAUTICAL_MILE, bearing];
};
const near = (...values) => values.map((value) => expect.closeTo(value, 1));

test('a plot waits for the site of its radar, and its slant range becomes a ground range', async () => {
  // 30,380 ft is 5 NM, so a slant range of 13 NM is 12 NM over the ground.
  const { reports, notices } = await readInput(
    join(plots({ range: 13, level: 303.75, address: 0xabc123 }), northMarker()),
  );
  expect(reports).toMatchObject([
    { id: 'abc123', time: 3600, squawk: '1234', altitude: expect.closeTo(30_375 * FOOT) },
  ]);
  expect([seenFrom(SITE, reports[0]), notices.length]).toEqual([near(12, 90), 1]);
});

test('a plot overhead is at the site, and a garbled level is not used', async () => {
  const { reports } = await readInput(join(northMarker(), plots({ range: 5 }, { range: 6, level: 0x1000 + 350 })));
  expect([reports[0].lat, seenFrom(SITE, reports[1]), reports[1].altitude]).toEqual([
    expect.closeTo(45),
    near(6, 90),
    undefined,
  ]);
});

test('a plot is known by its address, its track or its discrete code', async () => {
  const all = [{ number: 5 }, { number: 5, address: 0xabc123 }, { number: 5 }, {}, { squawk: 0o7000 }];
  const { reports, skips } = await readInput(
    join(northMarker(), plots(...all.map((plot, time) => ({ ...plot, time })))),
  );
  expect(reports.map(({ id }) => id)).toEqual(['1-2-5', 'abc123', 'abc123', '1-2-A1234']);
  expect(skips).toEqual(['a plot has no address, track number or discrete code']);
});

test('copies, missed detections and field monitors are left out', async () => {
  const content = join(northMarker(), plots({}, {}, { time: 1, type: 0 }, { time: 2, type: 0xa2 }));
  expect(await readInput(content)).toMatchObject({ reports: [{ time: 3600 }], skipped: 0 });
});

test('a radar with no site needs --receiver, which places only one radar unless it names them', async () => {
  const content = join(plots({ sic: 3, level: 0 }, { sic: 4, level: 0 }));
  await expect(readInput(content)).rejects.toThrow('radars 1/3, 1/4 do not state their sites; --receiver 1/3=LAT,LON');
  const [a, b] = [
    { lat: 10, lon: 20 },
    { lat: 11, lon: 21 },
  ];
  const one = await readInput(content, { receiver: a });
  expect(one.reports.map((report) => seenFrom(a, report))).toEqual([near(30, 90)]);
  expect(one.notices.join()).toMatch(/radar 1\/3 is placed at the receiver.*radar 1\/4 does not state/);
  const { reports } = await readInput(content, { receiver: { ...a, radars: { '1/3': b, '1/4': a } } });
  expect([seenFrom(b, reports[0]), seenFrom(a, reports[1])]).toEqual([near(30, 90), near(30, 90)]);
});

test("a radar's own site comes before an unnamed receiver", async () => {
  const { reports } = await readInput(join(plots({ level: 0 }), northMarker()), { receiver: { lat: 1, lon: 2 } });
  expect(seenFrom(SITE, reports[0])).toEqual(near(30, 90));
});

test('a live radar that has not stated its site within 20 s gets a notice, and is placed once it does', async () => {
  const content = join(plots({ time: 0 }, { time: 21 }), northMarker(), plots({ time: 22 }));
  expect(await readInput(content, { now: () => 86_400 })).toMatchObject({
    reports: [{ time: 86_422 }],
    notices: [expect.stringContaining('radar 1/2 does not state its site')],
  });
});
