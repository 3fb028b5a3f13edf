import { fieldsWhere, FOOT, KNOT, OWN_FIELDS_BIT, seededRandom } from '@datablock/core';
import { packBlock, reportsOf, unpackBlock } from '@datablock/history';
import { createSimulator } from '@datablock/simulator';
import { McapIndexedReader, McapWriter, TempBuffer } from '@mcap/core';
import { decompress } from 'fzstd';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import protobuf from 'protobufjs';
import descriptor from 'protobufjs/ext/descriptor/index.js';
import { expect, test } from 'vitest';
import { loadReports } from '../files/read.ts';
import { openFiles } from './open-files.ts';
import { collect, temporaryFolder, writeSegment } from './testing/folders.ts';
import { OWN_SAMPLE, SAMPLE } from './testing/sample.ts';

const START = Date.UTC(2026, 0, 1, 12) / 1000;
const traffic = createSimulator({ seed: 1, aircraft: 5 }).reports(START, START + 600);
const VERSION_1 = fileURLToPath(new URL('fixtures/version-1.mcap', import.meta.url));

/** A segment is read both as `inspect` and as `replay` read it, and the two must agree. */
async function read(path) {
  const notices = [];
  const options = { notice: (text) => notices.push(text) };
  const reports = await loadReports([path], options);
  const played = (await collect((await openFiles([path], options)).read(-Infinity, Infinity))).flat();
  expect(played.map(({ time }) => time)).toEqual(reports.map(({ time }) => time));
  return { reports, notices };
}

test('the stored sample of version 1 is as it was released, and is read with every field', async () => {
  expect(createHash('sha256').update(readFileSync(VERSION_1)).digest('hex')).toBe(
    'cd942dbce843135d9da9576e0dd454e6e29e49bcbf24a85c276c95f9220b01b7',
  );
  expect(Object.keys(SAMPLE[0])).toEqual(expect.arrayContaining(fieldsWhere(({ group }) => group === 'identity')));
  expect(await read(VERSION_1)).toEqual({ reports: SAMPLE, notices: [] });
});

test('the stored sample with own fields and an edit is read whole', async () => {
  const path = fileURLToPath(new URL('fixtures/own-fields.mcap', import.meta.url));
  expect(await read(path)).toEqual({ reports: OWN_SAMPLE, notices: [] });
});

test('own fields and edits leave the rest of a block as it is, for readers that do not know them', () => {
  const fixes = OWN_SAMPLE.filter(({ edits }) => !edits).map((report) => ({ ...report, own: undefined }));
  const [whole, plain] = [OWN_SAMPLE, fixes].map((reports) => unpackBlock(packBlock(reports).bytes));
  const masks = whole.masks.map((mask) => mask & ~(1 << OWN_FIELDS_BIT));
  expect({ ...whole, masks, texts: whole.texts.with(-2, plain.texts.at(-2)), edits: [] }).toEqual(plain);
});

test('downsampling gathers the own fields of the reports that it merges, and keeps every edit', () => {
  const owns = [{ a: 1 }, { b: 1, a: 2 }, { a: null }, { c: 1 }];
  const reports = [...owns.map((own, time) => ({ id: 'van', time, lat: 1, lon: 1, own })), OWN_SAMPLE[1]];
  const kept = reportsOf(unpackBlock(packBlock(reports).bytes), { spacing: 20 });
  expect(Object.assign({}, ...kept.map(({ own }) => own))).toEqual({ a: null, b: 1, c: 1 });
  expect([kept.length, kept.at(-1)]).toEqual([4, OWN_SAMPLE[1]]);
});

test("numbers that are round in a feed's unit come back exactly, and others within half the last digit", () => {
  const random = seededRandom(1);
  const round = Array.from({ length: 500 }, (_, time) => ({
    id: `t${time % 7}`,
    time,
    lat: Math.round(random() * 180e7 - 90e7) / 1e7,
    lon: Math.round(random() * 360e7 - 180e7) / 1e7,
    altitude: Math.round(random() * 1600) * 25 * FOOT,
    speed: (Math.round(random() * 5000) / 10) * KNOT,
  }));
  const through = (reports, options?) => reportsOf(unpackBlock(packBlock(reports, options).bytes));
  expect(through(round)).toEqual(round);
  const rough = round.map((report) => ({ ...report, lon: random() * 360 - 180, speed: random() * 300 }));
  expect(through(rough, { exact: true })).toEqual(rough);
  expect(through(rough)).toEqual(
    rough.map((report) => ({ ...report, lon: expect.closeTo(report.lon, 7), speed: expect.closeTo(report.speed, 3) })),
  );
});

test("MCAP's own reader reads a segment, by the schema that it carries", async () => {
  const bytes = await writeSegment(join(temporaryFolder(), 'a.mcap'), traffic);
  const reader = await McapIndexedReader.Initialize({
    readable: new TempBuffer(new Uint8Array(bytes)),
    decompressHandlers: { zstd: (packed) => decompress(packed) },
  });
  const [schema] = reader.schemasById.values();
  const type = protobuf.Root.fromDescriptor(descriptor.FileDescriptorSet.decode(schema.data)).lookupType(schema.name);
  const blocks = (await collect(reader.readMessages({ validateCrcs: true }))).map(({ data }) => type.decode(data));
  expect(blocks.flatMap(({ counts }) => counts).reduce((a, b) => a + b)).toBe(traffic.length);
});

test('a segment that is cut off or damaged gives up all but the block that is hit, with a warning', async () => {
  const path = join(temporaryFolder(), 'a.mcap');
  const bytes = await writeSegment(path, traffic);
  const hit = (at, length) => Buffer.from(bytes).fill(0xa5, Math.floor(at), Math.floor(at) + length);
  for (const [content, share, warning] of [
    [bytes.subarray(0, bytes.length * 0.6), 0.45, 'cut off'],
    [bytes.subarray(0, -1), 1, 'cut off'],
    [hit(bytes.length / 2, 20), 0.75, 'damaged'],
    [hit(9, 60), 1, 'damaged'],
    [hit(77, 8), 1, undefined],
  ]) {
    writeFileSync(path, content);
    const { reports, notices } = await read(path);
    expect(reports.length).toBeGreaterThanOrEqual(share * traffic.length);
    if (warning) expect(notices).toEqual([expect.stringContaining(warning), expect.stringContaining(warning)]);
  }
});

test('a newer version, and an MCAP file of another program, are refused by name', async () => {
  const folder = temporaryFolder();
  const path = join(folder, 'a.mcap');
  const newer = readFileSync(VERSION_1);
  newer.write('2', newer.indexOf('version') + 11);
  const foreign = new TempBuffer();
  const writer = new McapWriter({ writable: foreign });
  await writer.start();
  await writer.end();
  for (const [content, cause] of [
    [newer, 'format version 2, and this datablock reads up to version 1'],
    [foreign.get(), 'not a recording that datablock wrote'],
  ]) {
    writeFileSync(path, content);
    for (const input of [path, folder]) {
      await expect(loadReports([input])).rejects.toThrow(cause);
      await expect(openFiles([input], { notice() {} })).rejects.toThrow(cause);
    }
  }
});

test('a large unsorted file is read in time order, with nothing lost or rounded', async () => {
  const path = join(temporaryFolder(), 'a.csv');
  const rows = Array.from({ length: 140_000 }, (_, i) => [
    START + ((i * 7919) % 140_000),
    `t${i % 9}`,
    50 + i / 3e5,
    8,
  ]);
  writeFileSync(path, ['time,id,lat,lon', ...rows].join('\n'));
  const history = await openFiles([path], { notice() {} });
  const played = (await collect(history.read(-Infinity, Infinity))).flat();
  expect(played.map(({ time, id, lat, lon }) => [time, id, lat, lon]).join()).toBe(
    rows.sort((a, b) => a[0] - b[0]).join(),
  );
  expect(history.counts.reduce((a, b) => a + b)).toBe(rows.length);
});
