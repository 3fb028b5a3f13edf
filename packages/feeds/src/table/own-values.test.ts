import { finish, LiveTraffic } from '@datablock/core';
import { expect, test } from 'vitest';
import { OsmAndReader } from '../push/osmand.ts';
import { parsePushBody } from '../push/reports.ts';
import { collectAll, readInput } from '../testing/read.ts';
import { parquetOf } from '../testing/samples.ts';
import { writeCsv } from '../writers/csv.ts';
import { mergeIntoFixes } from '../writers/fixes.ts';
import { writeGeoJson } from '../writers/geojson.ts';

const NOW = 1_714_564_800;
const ownFields = { cargo: {}, stops: {}, fuelLevel: { type: 'number' }, code: { type: 'text', column: 'Kunde' } };
const at = { id: 'a', time: NOW, lat: 50, lon: 8 };
const ownIn = async (input) => (await readInput(input, { ownFields })).reports.map(({ own }) => own);
const feature = (geometry, properties) => JSON.stringify({ type: 'Feature', geometry, properties });

test("a table's columns are found by name, and an empty cell clears its field", async () => {
  const table = `id;time;lat;lon;CARGO;stops;Fuel level (%);Kunde;colour
    a;${NOW};50;8;milk;4;12,5;17;red
    a;${NOW + 1};50;8;;007;low;;red`;
  const { reports, notices, table: description } = await readInput(table, { ownFields });
  expect(reports.map(({ own }) => own)).toEqual([
    { cargo: 'milk', stops: 4, fuelLevel: 12.5, code: '17' },
    { cargo: null, stops: '007', code: null },
  ]);
  expect(notices).toEqual(['values of fuelLevel that are not a number are left out']);
  expect(description.columns.slice(4).map(({ own }) => own)).toEqual([...Object.keys(ownFields), undefined]);
  expect((await readInput(table)).reports.filter((report) => 'own' in report)).toEqual([]);
});

test('Parquet has its own fields in every row group', async () => {
  const columns = { time: [NOW, NOW + 1], lat: [50.5, 50.6], lon: [8.5, 8.6], fuel_level: [12.5, 11.5] };
  expect(await ownIn(parquetOf(columns, { rowGroupSize: 1 }))).toEqual([{ fuelLevel: 12.5 }, { fuelLevel: 11.5 }]);
});

test('JSON keeps its types, whether a field is nested, a property, or first seen in a later record', async () => {
  const records = [at, { ...at, cargo: '12', stops: false, attributes: { fuelLevel: '3' }, code: 17 }];
  expect(await ownIn(JSON.stringify(records))).toEqual([
    undefined,
    { cargo: '12', stops: false, fuelLevel: 3, code: '17' },
  ]);
  expect(await ownIn(feature({ type: 'Point', coordinates: [8, 50] }, { ...at, cargo: null }))).toEqual([
    { cargo: null },
  ]);
  const line = { type: 'LineString', coordinates: [[8, 50]] };
  expect(await ownIn(feature(line, { times: [NOW], stops: 2 }))).toEqual([{ stops: 2 }]);
  const aircraft = [{ hex: 'abc123', lat: 50, lon: 8, seen: 0, stops: 1 }];
  expect(await ownIn(JSON.stringify({ now: NOW, aircraft }))).toEqual([{ stops: 1 }]);
});

test('a push keeps the named fields, cuts long text, and refuses a value of the wrong type', () => {
  const pushed = (more) => finish(parsePushBody(JSON.stringify({ ...at, ...more }), NOW, ownFields))[0];
  expect(pushed({ cargo: `a\n${'🥛'.repeat(70)}`, stops: '', other: 1, own: { x: 1 }, edits: [] })).toEqual({
    ...at,
    own: { cargo: `a ${'🥛'.repeat(62)}`, stops: null },
  });
  expect(() => pushed({ cargo: ['milk'] })).toThrow('cargo is a list; expected text, a number, true or false');
  expect(() => pushed({ fuelLevel: 'low' })).toThrow('fuelLevel is "low"; expected a number');
});

test("a phone's parameters and extras are own fields, in a heartbeat too, but never its token", () => {
  const read = (query, body = '') =>
    finish(new OsmAndReader().read({ query: new URLSearchParams(query), body }, NOW, { ...ownFields, token: {} }))[0]
      .own;
  expect(read('id=a&token=secret&FUELLEVEL=80&cargo=&kunde=5')).toEqual({ fuelLevel: 80, cargo: null, code: '5' });
  const location = { coords: { latitude: 50, longitude: 8 }, extras: { stops: 3 } };
  expect(read('cargo=milk', JSON.stringify({ device_id: 'a', location }))).toEqual({ cargo: 'milk', stops: 3 });
});

test.each([
  ['a van that was parked overnight', { kind: 'vehicle', speed: 0 }, [15 * 3600], { stops: 5 }],
  ['a van that was away for two days', { kind: 'vehicle', speed: 0 }, [48 * 3600], undefined],
  ['an aircraft that is heard for an hour', { kind: 'aircraft' }, [900, 1800, 2700, 3600], { stops: 5 }],
  ['an aircraft on its next flight', { kind: 'aircraft' }, [3600], undefined],
])('the edit of %s is written if the display shows it', async (_, more, later, own) => {
  const edit = { id: 'a', time: NOW + 1, edits: [{ field: 'stops', value: 5, time: NOW + 1 }] };
  const reports = [{ ...at, ...more }, edit, ...later.map((seconds) => ({ ...at, ...more, time: NOW + seconds }))];
  const traffic = new LiveTraffic();
  for (const report of reports) traffic.add([report], report.time);
  expect(traffic.track('a').identity.own).toEqual(own);
  expect((await collectAll(mergeIntoFixes(() => [reports]))).flat().at(-1).own).toEqual(own);
});

test.each([writeCsv, writeGeoJson])('$name writes what a viewer saw, which reads back', async (write) => {
  const edits = (time, value, statedAt = time) => ({
    id: 'a',
    time: NOW + statedAt,
    edits: [{ field: 'stops', value, time: NOW + time }],
  });
  const reports = [
    { ...at, own: { cargo: '=1+1', stops: -1 } },
    edits(-600, 5, 1),
    edits(2, null),
    { ...at, time: NOW + 3 },
    { ...at, time: NOW + 4, own: { cargo: null } },
  ];
  const ownNames = new Set();
  const text = (
    await collectAll(
      write(
        mergeIntoFixes(() => [reports], { ownNames }),
        ownNames,
      ),
    )
  ).join('');
  expect(await ownIn(text)).toEqual([
    { cargo: '=1+1', stops: 5 },
    { cargo: '=1+1', stops: -1 },
    { cargo: null, stops: -1 },
  ]);
  if (write === writeCsv) expect(text).toMatch(/,simulated,cargo,stops\n.*,'=1\+1,5\n/);
});
