import { finish, LiveTraffic, searchTracks } from '@datablock/core';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { runCli, startServer } from '../testing/cli.ts';
import { temporaryFile } from '../testing/files.ts';
import { ask, getJson } from '../testing/http.ts';
import { DataFolder } from './data-folder.ts';
import { dataFolder, localMirror, TABLES } from './testing/tables.ts';

async function serve(args, env?) {
  const server = await startServer(args, env);
  onTestFinished(async () => void (await server.stop()));
  return server;
}

const lookUp = async (identity, tables = TABLES) =>
  (await new DataFolder(dataFolder(tables), expect.unreachable).lookUp())({ kind: 'aircraft', ...identity });

test.each([
  ['a00001', 'N1'],
  ['a00002', 'N1A'],
  ['a00003', 'N1AA'],
  ['a00259', 'N1ZZ'],
  ['a0025a', 'N10'],
  ['ac671b', 'N899DN'],
  ['ADF7C7', 'N99999'],
  ['adf7c8', undefined],
  ['~ac671b', undefined],
])('with no tables, the address %s is %s', async (id, registration) => {
  expect((await lookUp({ id }, {})).registration).toBe(registration);
});

test.each([
  ['232001234', 'GB'],
  ['002320123', 'GB'],
  ['111257001', 'NO'],
  ['982191234', 'DK'],
  ['970123456', undefined],
  ['2320', undefined],
])('with no tables, the MMSI %s has the flag %s', async (id, country) => {
  expect((await lookUp({ id, kind: 'vessel' }, {})).country).toBe(country);
});

test.each([
  [{ id: '43c001' }, { country: 'GB', military: true }],
  [
    { id: '400001', name: 'DABCD' },
    { country: 'GB', military: false },
  ],
  [
    { id: '000001', name: 'PFN12A' },
    { military: false, operator: 'Puffin Air, Ltd' },
  ],
  [
    { id: 'x', type: 'B738' },
    { model: 'Boeing 737-800', airframe: 'jet' },
  ],
  [
    { id: 'x', type: 'B77W' },
    { model: 'Boeing 777-300ER', airframe: 'heavy' },
  ],
  [
    { id: 'x', type: 'AT76' },
    { model: 'ATR-72-600', airframe: 'turboprop' },
  ],
  [
    { id: 'x', type: 'C172' },
    { model: 'Cessna 172', airframe: 'light' },
  ],
  [
    { id: 'x', type: 'EC35' },
    { model: 'Eurocopter EC-135', airframe: 'helicopter' },
  ],
  [{ id: '43c001', name: 'PFN1', simulated: true }, {}],
  [{ id: 'a00001', name: 'PFN1', kind: 'vehicle' }, {}],
])('the tables add to %o only %o', async (identity, added) => {
  expect(await lookUp(identity)).toEqual({ kind: 'aircraft', ...identity, ...added });
});

test('the search finds what was looked up, after the targets that have the text in a name', async () => {
  const traffic = new LiveTraffic(undefined, await new DataFolder(dataFolder(), expect.unreachable).lookUp());
  const names = { '4ca2d6': 'PFN1', '43c001': 'MAGPIE' };
  traffic.add(
    Object.entries(names).map(([id, name]) => ({ id, name, kind: 'aircraft', time: 0, lat: 52, lon: 0 })),
    0,
  );
  const found = (text) => finish(searchTracks(traffic, text)).map(({ identity }) => identity.name);
  expect(['puffin', 'irel', 'military', 'ie'].map(found)).toEqual([['PFN1'], ['PFN1'], ['MAGPIE'], ['MAGPIE', 'PFN1']]);
});

test('a table may be gzipped, and a damaged one costs a warning and nothing else', async () => {
  const folder = dataFolder({ 'address-blocks': '<html>Not found</html>' });
  writeFileSync(join(folder, 'airlines.csv.gz'), gzipSync(TABLES.airlines));
  const warnings = [];
  const lookUp = await new DataFolder(folder, (text) => warnings.push(text)).lookUp();
  expect(lookUp({ id: '43c001', kind: 'aircraft', name: 'DAB1' }).operator).toBe('Dabchick');
  expect(warnings).toEqual([expect.stringMatching(/address-blocks.csv is left out: it has no column "Start"/)]);
  expect(() => new DataFolder(join(folder, 'typo'), expect.unreachable)).toThrow(/--data: there is no folder .*typo/);
});

test("downloaded tables then work offline, and a feed's own values win", async () => {
  const env = { XDG_DATA_HOME: dataFolder({}) };
  const mirror = await localMirror();
  const { code, stderr } = await runCli(['download', '--mirror', mirror.url], env);
  expect([code, stderr]).toEqual([0, expect.stringContaining('(5 of 5)')]);
  for (const [name, text] of Object.entries(TABLES))
    expect(readFileSync(join(env.XDG_DATA_HOME, 'datablock', `${name}.csv`), 'utf8')).toBe(text);
  await mirror.close();

  const { url } = await serve(['push:'], env);
  const own = { registration: 'OWN', country: 'FR', military: false, operator: 'Us', model: 'Ours' };
  const base = { kind: 'aircraft', name: 'PFN1', type: 'B738', lat: 52, lon: 0 };
  const reports = [
    { ...base, id: '4ca2d6', country: 'Ireland', model: 7 },
    { ...base, id: '43c001', ...own },
    { ...base, id: 'ac671b', ...own },
  ];
  expect((await ask(`${url}api/reports`, {}, JSON.stringify(reports))).status).toBe(200);
  const found = { country: 'IE', military: false, operator: 'Puffin Air, Ltd', model: 'Boeing 737-800' };
  const { features } = await getJson(`${url}api/targets`);
  expect(features.map(({ properties }) => properties)).toMatchObject([found, own, own]);
  expect((await getJson(`${url}chart/35,28`)).runways).toMatchObject([
    { width: 46, ends: [{ name: '09' }, { name: '27' }] },
  ]);
});

test('a table that does not come whole is left as it was, and the others are replaced', async () => {
  const folder = dataFolder(Object.fromEntries(Object.keys(TABLES).map((name) => [name, 'old'])));
  const mirror = await localMirror(TABLES, {
    '/airlines/schema-01/airlines.csv': (response) => response.end('<html>Sign in to this network</html>'),
    '/model-type/schema-01/E.csv': (response) => response.writeHead(503).end(),
    '/runways.csv': (response) =>
      response.writeHead(200, { 'Content-Length': 9999 }).write(TABLES.runways, () => response.destroy()),
  });
  const { code, stderr } = await runCli(['download', '--data', folder, '--mirror', mirror.url]);
  expect(code).toBe(1);
  expect(stderr).toMatch(/airlines.csv is left as it was: it has no column[^]*E.csv: it answers 503[^]*3 of 5 tables/);
  const isOld = (file) => readFileSync(join(folder, file), 'utf8') === 'old';
  expect(readdirSync(folder).filter(isOld)).toEqual(['aircraft-types.csv', 'airlines.csv', 'runways.csv']);
  expect(readdirSync(folder)).toHaveLength(6);
});

test('label looks nothing up unless --data or a profile asks for it', async () => {
  const env = { XDG_DATA_HOME: dataFolder({}) };
  await runCli(['download', '--mirror', (await localMirror()).url], env);
  const file = temporaryFile('a.csv', 'time,id,lat,lon,kind,type\n2024-05-01T12:00:00Z,a00001,52,0,aircraft,C172\n');
  const profile = temporaryFile('profile.json', '{ "version": 1, "labels": [{ "lines": ["{model} {country}"] }] }');
  const firstLine = async (...args) =>
    JSON.parse((await runCli(['label', file, '--lines', ...args], env)).stdout).targets[0].lines[0];
  const lines = await Promise.all([firstLine(), firstLine('--data', dataFolder()), firstLine('--profile', profile)]);
  expect(lines).toEqual(['a00001', 'N1', 'Cessna 172 US']);
});

test('a local map is served in ranges, and only to viewers', async () => {
  const archive = temporaryFile('port.pmtiles', `PMTiles\x03${'0123456789'.repeat(20)}`);
  const { url } = await serve(['push:', '--map-style', archive, '--token', 'the-viewers-secret']);
  const range = (Range) => ask(`${url}map.pmtiles?token=the-viewers-secret`, { Range });
  expect(await range('bytes=9-11')).toMatchObject({
    status: 206,
    text: '123',
    headers: { 'content-range': 'bytes 9-11/208' },
  });
  expect((await range('bytes=206-16383')).text).toBe('89');
  expect((await range('bytes=11-9')).status).toBe(416);
  expect((await ask(`${url}map.pmtiles`)).status).toBe(401);
  const refusal = await runCli(['push:', '--port=0', '--map-style', temporaryFile('bad.pmtiles', 'text')]);
  expect(refusal).toMatchObject({ code: 2, stderr: expect.stringContaining('is not a PMTiles archive') });
});
