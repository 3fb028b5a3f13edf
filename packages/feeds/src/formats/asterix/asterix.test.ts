import { FOOT, FOOT_PER_MINUTE, KNOT } from '@datablock/core';
import { expect, test } from 'vitest';
import { ReportReader } from '../../reader/report-reader.ts';
import { block, ethernet, finalFrame, hex, join, packed, pcap, pcapng, track062 } from '../../testing/encoders.ts';
import { epochSeconds, readInput } from '../../testing/read.ts';

const near = (value) => expect.closeTo(value, 4);
const track = (options?) => block(62, track062(options));
const STATUS = block(65, hex('f8 0102 02 04 3c6087 18'));
const PLOT = block(1, hex('d0 0102 356d4d c5aff1e0'));
const ids = async (content) => (await readInput(content)).reports.map(({ id }) => id);

test('a CAT062 track is decoded, and has no date', async () => {
  const { reports, dated } = await readInput(join(STATUS, track()));
  expect(dated).toBe(false);
  expect(reports).toMatchObject([
    {
      id: '1-2-7',
      time: 3600,
      lat: near(52),
      lon: near(-4),
      altitude: near(35_000 * FOOT),
      speed: 100,
      course: 270,
      squawk: '7700',
    },
  ]);
});

test('a CAT021 report is decoded', async () => {
  const place = packed([(-33 * 2 ** 30) / 180, 32], [(151 * 2 ** 30) / 180, 32]);
  // The record has items 010, 040, 071, 131, 080, 145, 200, 155, 160, 170 and 020, and the unread 295 and SP.
  const record = (descriptor) =>
    join(
      hex(`cb 11 03 69 c1 03 02 0102 ${descriptor} 000080`),
      place,
      hex('abc123 fff8 04 7fb0 08004000 2cc371c32ce0 0a c0 0102 03ffff'),
    );
  const checked = ['00', '0e', '02', '04', '08', '20'].map((flags) => record(`0101${flags}`));
  const positions = (await readInput(block(21, ...checked))).reports.map(({ lat }) => lat);
  expect(positions).toEqual([near(-33), ...Array(5).fill(undefined)]);

  const { reports } = await readInput(block(21, record('00'), record('6140')));
  expect(reports).toMatchObject([
    {
      id: 'abc123',
      time: 1,
      lat: near(-33),
      lon: near(151),
      name: 'KLM1023',
      category: 'A7',
      emergency: 'general',
      course: 90,
    },
    {
      id: '~abc123',
      onGround: true,
      altitude: near(-200 * FOOT),
      verticalRate: near(-500 * FOOT_PER_MINUTE),
      speed: near(450 * KNOT),
    },
  ]);
});

test("a track keeps its aircraft's address until it ends", async () => {
  const records = [{ address: 0xabc123 }, {}, { status: 0x40 }, {}].map(track062);
  expect(await ids(block(62, ...records))).toEqual(['abc123', 'abc123', 'abc123', '1-2-7']);
});

test('times run on across midnight', async () => {
  const { reports } = await readInput(join(track({ time: 86_399 }), track({ time: 1 }), track({ time: 86_398 })));
  expect(reports.map(({ time }) => time)).toEqual([86_399, 86_401, 86_398]);
});

test.each([
  ['final', (bytes) => finalFrame(bytes)],
  ['ORADIS', (bytes) => join(packed([bytes.length + 6, 16], [0, 32]), bytes)],
])('%s framing, of short frames and of long ones', async (_, frame) => {
  const long = block(62, ...Array.from({ length: 18 }, () => track062()));
  expect(await readInput(join(frame(join(track(), STATUS)), frame(long), frame(track())))).toMatchObject({
    reports: { length: 20 },
    skipped: 0,
  });
});

test.each([pcap, pcapng])('%o gives the date, and its other traffic is ignored', async (capture) => {
  const packets = [track({ time: 86_399 }), new TextEncoder().encode('>hello, world'), PLOT].map(ethernet);
  expect(await readInput(capture(epochSeconds('2024-02-01T00:00:01Z'), ...packets))).toMatchObject({
    reports: [{ time: expect.closeTo(epochSeconds('2024-01-31T23:59:59Z')) }],
    skipped: 0,
    notices: ['CAT001 (radar plots) is passed over'],
  });
});

test.each([
  ['CAT001 (radar plots); only CAT062, CAT021 and CAT048', join(PLOT, STATUS)],
  ['CAT020 (multilateration)', pcap(1e9, ethernet(block(20, hex('80 0102'))))],
  ['a packet capture with no CAT062', pcap(1e9, ethernet(hex('0000')))],
])('the error says %s', async (cause, content) => {
  await expect(readInput(content)).rejects.toThrow(cause);
});

test('a wrong length or stray bytes cost no other block', async () => {
  const tracks = [1, 2, 3, 4].map((number) => track({ number }));
  expect(await ids(join(tracks[0], tracks[1].with(2, 50), tracks[2], hex('00ff00'), tracks[3]))).toEqual([
    '1-2-1',
    '1-2-3',
    '1-2-4',
  ]);
});

test('a live datagram does not wait behind one that claims to be long', async () => {
  const counts = [];
  for await (const batch of new ReportReader({ chunks: [track(), hex('3e ff00 9b4d20'), track()], now: () => 1.8e9 }))
    counts.push(batch.length);
  expect(counts.slice(0, 3)).toEqual([1, 0, 1]);
});
