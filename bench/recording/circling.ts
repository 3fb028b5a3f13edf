/**
 * A long recording of busy ADS-B is cheap to make if its aircraft fly laps: one lap is packed, and stored repeatedly.
 */
import { destination, FOOT, FOOT_PER_MINUTE, KNOT, type Report, seededRandom } from '@datablock/core';
import { BlockCutter, packBlock, type PackedBlock, PERIOD_S, SegmentWriter } from '@datablock/history';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { segmentNameAt } from '../../apps/server/src/recording/segment-file.ts';
import { loadZstd } from '../../apps/server/src/recording/zstd.ts';
import { datablock } from '../../proto/generated/recording.js';

const TARGETS = 500;
/** Each lap fills one segment. */
const LAP_S = 600;
const RADIUS_M = 22_000;

/** Each aircraft reports once a second, with the fields and the jitter of a real receiver. */
function* lap(start: number): Generator<Report> {
  const random = seededRandom(1);
  for (let n = 0; n < LAP_S * TARGETS; n++) {
    const [i, elapsed] = [n % TARGETS, (n + random()) / TARGETS];
    const bearing = ((elapsed / LAP_S) * 360 + i * 47) % 360;
    const [lon, lat] = destination([-8 + Math.floor(i / 20), 43 + (i % 20) * 0.55], bearing, RADIUS_M);
    yield {
      id: `a${i}`,
      name: `SIM${i}`,
      kind: 'aircraft',
      squawk: '1000',
      time: start + elapsed,
      lat,
      lon,
      altitude: 25 * Math.round(1000 + i + random()) * FOOT,
      verticalRate: 64 * Math.round(2 * random() - 1) * FOOT_PER_MINUTE,
      speed: Math.round(447 + 2 * random()) * KNOT,
      course: Math.floor(((bearing + 90) % 360) * 10) / 10,
    };
  }
}

/** A packed block can be shifted to any later time without packing it again. */
function movable({ bytes, summary, count }: PackedBlock): (seconds: number) => PackedBlock {
  const { base, decimals } = datablock.Block.decode(bytes).time as datablock.Numbers;
  return (seconds) => ({
    // In protobuf, a field that is given again replaces the first.
    bytes: Buffer.concat([bytes, datablock.Block.encode({ time: { base: base + seconds * 10 ** decimals } }).finish()]),
    count,
    summary: {
      ...summary,
      start: summary.start + seconds,
      end: summary.end + seconds,
      firstFix: summary.firstFix + seconds,
      lastFix: summary.lastFix + seconds,
      periods: summary.periods.map((period) => period + seconds / PERIOD_S),
    },
  });
}

export async function writeCircling(folder: string, start: number, seconds: number): Promise<void> {
  const cutter = new BlockCutter();
  const groups = [...Array.from(lap(start), (report) => cutter.add(report)), cutter.take()];
  const blocks = groups.flatMap((reports) => (reports ? movable(packBlock(reports)) : []));
  await mkdir(folder);
  for (let elapsed = 0; elapsed < seconds; elapsed += LAP_S) {
    const writer = new SegmentWriter(await loadZstd());
    const parts = [];
    for (const later of blocks) parts.push(await writer.add(later(elapsed)));
    await writeFile(join(folder, segmentNameAt(1000 * (start + elapsed))), [...parts, await writer.finish()]);
  }
}
