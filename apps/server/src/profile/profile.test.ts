import { profileJsonSchema } from '@datablock/core/profile-schema';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { inRoot } from '../../../../scripts/root.js';
import { log } from '../log.ts';
import { runCli } from '../testing/cli.ts';
import { temporaryFile } from '../testing/files.ts';
import { PATIENTLY } from '../testing/http.ts';
import { readProfile } from './profile-file.ts';
import { watchProfile } from './watched-profile.ts';

const polygon = (east) => JSON.stringify({ type: 'Polygon', coordinates: [[[0, 0], [east, 0], [east, 1], [0, 0]]] }); // prettier-ignore

/** Users keep profiles for ever: never change this one, only add samples of later keys. */
const FIRST_PROFILE = `{
  "version": 1,
  "fields": { "cargo": {}, "cleared": { "editable": true } },
  "labels": [
    { "when": { "cargo": "milk" }, "lines": ["{name}", "{cargo} {speed:km/h}"], "color": "#7fd4a0", "priority": 2 },
    { "when": { "kind": "aircraft" }, "lines": ["{name} {type}", "{altitude:fl} {cleared}"] }
  ],
  "layers": [{ "name": "Depot", "file": "depot.geojson" }],
  "watch": [{ "name": "Milk is in", "when": { "cargo": "milk" }, "inside": "Depot", "for": 10 }]
}`;

function written(text = FIRST_PROFILE) {
  const path = temporaryFile('profile.json', text);
  const beside = (name) => join(dirname(path), name);
  writeFileSync(beside('depot.geojson'), polygon(1));
  writeFileSync(beside('point.geojson'), '{"type": "Point", "coordinates": [0, 0]}');
  writeFileSync(beside('cut.geojson'), '{\n"type": "Point",');
  return { path, beside };
}

test('the shipped JSON Schema is that of the validation; `tsx scripts/profile-schema.js` writes it', () => {
  expect(JSON.parse(readFileSync(inRoot('profile.schema.json'), 'utf8'))).toEqual(profileJsonSchema());
});

test('label prints the lines that a profile gives, and the built-in ones where no rule matches', async () => {
  const rows = [0, 5].flatMap((second) =>
    ['1,Van,vehicle,,,10,milk,', '2,Bus,vehicle,,,10,eggs,', '3,KLM1,aircraft,A320,10668,200,,240'].map(
      (row, i) => `2026-05-01T12:00:0${second}Z,${50 + i / 10},8,${row}`,
    ),
  );
  const tracks = temporaryFile(
    't.csv',
    ['time,lat,lon,id,name,kind,type,altitude_m,speed_mps,cargo,cleared', ...rows].join('\n'),
  );
  const { stdout } = await runCli(['label', tracks, '--profile', written(`\ufeff${FIRST_PROFILE}`).path, '--lines']);
  expect(Object.fromEntries(JSON.parse(stdout.split('\n')[0]).targets.map(({ id, lines }) => [id, lines]))).toEqual({
    1: ['Van', 'milk 36'],
    2: ['Bus', '19 '],
    3: ['KLM1 A320', '350 240'],
  });
});

test('a server does not start on a bad profile', async () => {
  const { path } = written('{}');
  const { code, stderr } = await runCli(['--port', '0', '--profile', path]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(`${path}:1:1: version: expected "version": 1`)]);
});

test.each(
  [
    ['"version": 1,', '"version": 1', ':3:3: not JSON: expected a comma before this'],
    ['10 }]', '10 },]', ':9:97: not JSON: expected a value, and no comma may follow the last one'],
    ['"color"', '"colour"', ':5:81: labels[0].colour: there is no key "colour": did you mean "color"?'],
    ['"#7fd4a0"', '"green"', ':5:81: labels[0].color: expected a colour such as "#7fd4a0"'],
    ['"priority": 2', '"priority": "2"', 'labels[0].priority: expected a number, but found "2"'],
    ['{cargo} {', '{crago} {', ':5:56: labels[0].lines[1]: there is no field "crago": did you mean "cargo"?'],
    ['km/h}', 'km/h', 'labels[0].lines[1]: expected "}", but the line ends (at character 20 of "{cargo} {speed:km/h"'],
    ['"aircraft"', '"plane"', ':6:17: labels[1].when.kind: a kind is one of aircraft, vessel, vehicle'],
    [
      '"kind": "aircraft"',
      '"speed": { "mni": 3 }',
      'labels[1].when.speed.mni: there is no key "mni": did you mean "min"?',
    ],
    ['"kind": "aircraft"', '"speed": { "min": 3, "unit": "fl" }', 'labels[1].when.speed: "fl" is no unit of speed'],
    ['"kind": "aircraft"', '"fuel": 3', 'labels[1].when.fuel: there is no field "fuel"'],
    ['"cargo": {}', '"speed": {}', ':3:15: fields.speed: "speed" is a built-in field'],
    ['"cargo": {}', '"cargo": {}, "__proto__": {}', ':3:28: "__proto__" cannot be a key'],
    ['"version": 1,', '"version": 1, "labels": [],', ':4:3: the key "labels" is there twice'],
    ['"version": 1,', '"version": 1, "theme": "blue",', 'theme: expected one of system, dark, light, but found "blue"'],
    ['"version": 1,', '"version": 1, "view": { "center": [4, 95], "zoom": 3 },', 'view.center[1]: expected at most 90'],
    [', "file": "depot.geojson"', '', ':8:14: layers[0].file: expected text in quotes, but it is missing'],
    ['depot.geojson', 'none.geojson', ':8:33: layers[0].file: none.geojson: no such file'],
    ['depot.geojson', 'cut.geojson', 'layers[0].file: cut.geojson:2:17: not JSON'],
    ['depot.geojson', 'profile.json', 'layers[0].file: profile.json: the file has no GeoJSON geometry'],
    ['depot.geojson', 'point.geojson', 'watch[0].inside: the layer "Depot" has no polygon'],
    ['"inside": "Depot"', '"inside": "depot"', 'watch[0].inside: there is no layer "depot": did you mean "Depot"?'],
    ['"for": 10', '"for": -1', 'watch[0].for: expected at least 0, but found -1'],
    [FIRST_PROFILE, '[]', ':1:1: expected an object in { }, but found []'],
    [FIRST_PROFILE, '', ': it is empty'],
    [FIRST_PROFILE, '['.repeat(200_000), 'not JSON'],
    [FIRST_PROFILE, `{"version": 1, "theme": ${'['.repeat(99_000)}${']'.repeat(99_000)}}`, 'nested too deeply'],
  ].map(([from, to, message]) => ({ from, to, message })),
)('says $message', async ({ from, to, message }) => {
  const { path } = written(FIRST_PROFILE.replace(from, to));
  const error = await readProfile(path).catch((error) => error);
  expect(error.message).toContain(path);
  expect(error.message).toContain(message);
});

test('follows saves in place and by rename, and its layers, and keeps the last good profile through mistakes', async () => {
  const logged = vi.spyOn(log, 'error').mockReturnValue();
  vi.spyOn(log, 'info').mockReturnValue();
  const { path, beside } = written();
  const watched = await watchProfile(path);
  const state = () =>
    expect.poll(() => {
      const { profile, layers, problem } = watched.value;
      return [profile.labels[0].priority, layers[0].features.features[0].geometry.coordinates[0][1][0], problem];
    }, PATIENTLY);
  const withPriority = (priority) => FIRST_PROFILE.replace('"priority": 2', `"priority": ${priority}`);

  writeFileSync(path, withPriority(3));
  await state().toEqual([3, 1, undefined]);
  writeFileSync(beside('saved'), withPriority(4));
  renameSync(beside('saved'), path);
  await state().toEqual([4, 1, undefined]);
  writeFileSync(beside('depot.geojson'), polygon(2));
  await state().toEqual([4, 2, undefined]);

  rmSync(path);
  await state().toEqual([4, 2, 'profile.json: no such file']);
  writeFileSync(path, withPriority(5).replace('depot.geojson', 'later.geojson'));
  await state().toEqual([4, 2, 'profile.json:8:33: layers[0].file: later.geojson: no such file']);
  expect(logged).toHaveBeenLastCalledWith(expect.stringContaining(`${path}:8:33`));
  writeFileSync(beside('later.geojson'), polygon(3));
  await state().toEqual([5, 3, undefined]);
});
