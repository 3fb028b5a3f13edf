/**
 * A long recording of busy ADS-B is cheap to make if its aircraft fly laps: one lap is packed, and stored repeatedly.
 */
import { destination, FOOT, FOOT_PER_MINUTE, KNOT, type Report, seededRandom } from '@datablock/core';
import { BlockCutter, packBlock, type PackedBlock, PERIOD_S, SegmentWriter } from '@datablock/history';
import { appendFile, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { segmentNameAt } from '../../apps/server/src/recording/segment-file.ts';
import { loadZstd } from '../../apps/server/src/recording/zstd.ts';
import { datablock } from '../../proto/generated/recording.js';

const TARGETS = 500;
/** Each lap fills one segment. */
export const LAP_S = 600;
const RADIUS_M = 22_000;

/** Each aircraft reports once a second, with the fields and the jitter of a real receiver. */
export function* circling(start: number): Generator<Report> {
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

export const WORLD = { targets: 200_000, rate: 30_000 };

/** Returns the world's reports by their numbers. Its aircraft are spread evenly, and report in rotation. */
export function world(
  start: number,
  idOf = (n: number) => n % WORLD.targets,
): (first: number, count: number) => Report[] {
  const random = seededRandom(1);
  const places = Float64Array.from({ length: 2 * WORLD.targets }, random);
  return (first, count) =>
    Array.from({ length: count }, (_, k) => {
      const [i, elapsed] = [(first + k) % WORLD.targets, (first + k) / WORLD.rate];
      return {
        id: `f${idOf(first + k)}`,
        name: `FLT${i}`,
        kind: 'aircraft',
        source: 'push',
        time: start + elapsed,
        lat: 120 * places[2 * i] - 60,
        lon: 358 * places[2 * i + 1] - 179 + elapsed / 500,
        altitude: 25 * Math.round(800 + 800 * places[i]) * FOOT,
        speed: Math.round(400 + 80 * places[i + 1]) * KNOT,
        course: Math.round(800 + 200 * random()) / 10,
      };
    });
}

export const inBlocksOf = (size: number, reports: Report[]) =>
  Array.from({ length: Math.ceil(reports.length / size) }, (_, i) => reports.slice(i * size, (i + 1) * size));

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

interface Lap {
  start: number;
  seconds: number;
  blocks: ReturnType<typeof movable>[];
}

const lapOf = (start: number, seconds: number, groups: Report[][]): Lap => ({
  start,
  seconds,
  blocks: groups.map((reports) => movable(packBlock(reports))),
});

/** A finished segment has large blocks, and an unfinished one has those that a recorder writes twice a second. */
export function circlingLap(start: number, state: 'finished' | 'unfinished'): Lap {
  const [reports, cutter] = [[...circling(start)], new BlockCutter()];
  if (state === 'unfinished') return lapOf(start, LAP_S, inBlocksOf(TARGETS / 2, reports));
  return lapOf(start, LAP_S, [...reports.map((report) => cutter.add(report)).filter((full) => !!full), cutter.take()]);
}

export const worldLap = (start: number) => lapOf(start, 20, inBlocksOf(4500, world(start)(0, 20 * WORLD.rate)));

async function newSegment(folder: string, start: number) {
  await mkdir(folder, { recursive: true });
  return { path: join(folder, segmentNameAt(1000 * start)), writer: new SegmentWriter(await loadZstd()) };
}

/** Writes a segment for each lap from a time on. A killed one lacks its index. */
export async function writeLaps(folder: string, lap: Lap, from: number, laps: number, { isKilled = false } = {}) {
  for (let start = from; start < from + laps * lap.seconds; start += lap.seconds) {
    const { path, writer } = await newSegment(folder, start);
    const parts = [];
    for (const later of lap.blocks) parts.push(await writer.add(later(start - lap.start)));
    await writeFile(path, isKilled ? parts : [...parts, await writer.finish()]);
  }
}

/** Writes one segment from a time up to now, and resolves. It goes on writing each block as its time comes, until stopped. */
export async function keepWriting(folder: string, lap: Lap, from: number): Promise<() => Promise<void>> {
  const { path, writer } = await newSegment(folder, from);
  const { length } = lap.blocks;
  let [count, isStopped] = [0, false];
  async function catchUp() {
    const parts = [];
    for (; from + ((count + 1) * lap.seconds) / length < Date.now() / 1000; count++)
      parts.push(
        await writer.add(lap.blocks[count % length](from - lap.start + lap.seconds * Math.floor(count / length))),
      );
    await appendFile(path, Buffer.concat(parts));
  }
  await catchUp();
  const writing = (async () => {
    while (!(isStopped as boolean)) await sleep(500).then(catchUp);
  })();
  return () => ((isStopped = true), writing);
}
