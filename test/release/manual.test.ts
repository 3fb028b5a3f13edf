/** What the release's manual offers is still there, and gives the same results. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { temporaryFile, tracksCsv } from '../../apps/server/src/testing/files.ts';
import { ask, getJson, PATIENTLY } from '../../apps/server/src/testing/http.ts';
import { testExamples } from '../testing/examples.ts';
import { pagesIn } from '../testing/manual.ts';
import { current, push, released, REPORTS, withBoth } from './testing/builds.ts';

describe('the examples', () => testExamples(pagesIn(released.folder).map((page) => released.path(page))));

/** Each fact is a flag's usage, alone or with its variable, its default or one of its choices. */
function factsIn(help) {
  return help.split(/^ {2}(?=-)/m).flatMap((entry) => {
    const [usage] = entry.split(/ {2}|\n/);
    const text = entry.replace(/\s+/g, ' ');
    const choices = /choices: ((?:"[^"]*"(?:, )?)+)/.exec(text)?.[1].match(/"[^"]*"/g) ?? [];
    const facts = ['', ...choices, ...(text.match(/\b(env|default): [^,)]+/g) ?? [])];
    return usage.startsWith('-') ? facts.map((fact) => `${usage.replace(/<.*/, '<>')} ${fact}`) : [];
  });
}

test('each command has its flags, with their variables, defaults and choices', async () => {
  const commands = (await released.run('--help')).stdout.match(/(?<=^ {2})\w+(?= \[options\])/gm);
  for (const command of commands) {
    const [before, now] = await withBoth(async ({ run }) => factsIn((await run(command, '--help')).stdout));
    expect(before.length).toBeGreaterThan(2);
    expect(before.filter((fact) => !now.includes(fact))).toEqual([]);
  }
});

const TABLE = 'bus;seen;lat;lon;speed\nÅ7;01/02/2024 12:00;52,5;13,4;36\nÅ7;01/02/2024 12:01;52,5;13,409;36\nbad;;;;';
const TABLE_FLAGS = '--format csv --columns id=bus,time=seen --units speed=km/h --date-order mdy --kind vehicle';

test.for(['inspect --json', 'convert --to csv', 'convert --to geojson'])('%s prints the same', async (command) => {
  const table = [temporaryFile('buses.csv', Buffer.from(TABLE, 'latin1')), '--encoding', 'windows-1252'];
  for (const input of [[temporaryFile('tracks.csv', tracksCsv())], [...table, ...TABLE_FLAGS.split(' ')]]) {
    const [before, now] = await withBoth(async ({ run }) => (await run(...command.split(' '), ...input)).stdout);
    if (command.endsWith('csv')) expect(now).toBe(before);
    else expect(JSON.parse(now)).toMatchObject(JSON.parse(before));
  }
});

test.for(['--center=-7.9,50.1 --zoom 7', '--causal --follow a1 --heading-up --zoom 7 --mode all --label-size 50x20'])(
  'label %s has the same frames, targets and sizes, with labels within 12 px',
  async (flags) => {
    const args = ['label', temporaryFile('tracks.csv', tracksCsv()), '--from=2024-05-01T12:01Z', '--duration=5'];
    const [before, now] = await withBoth(async ({ run }) =>
      (await run(...args, ...flags.split(' '))).stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    );
    const near = (px) => expect.closeTo(px, 0);
    const like = ({ x, y, ...rest }) => ({ ...rest, x: near(x), y: near(y), label: expect.any(Array) });
    expect(now).toEqual(before.map(({ t, targets }) => ({ t, targets: targets.map(like) })));
    const gap = (at, start, size) => Math.max(start - at, at - start - size, 0);
    for (const { x, y, w, h, label } of now.flatMap(({ targets }) => targets))
      expect(Math.hypot(gap(x, label[0], w), gap(y, label[1], h))).toBeLessThan(12.1);
  },
);

const [VIEWER, SENDER] = ['the-viewers-secret', 'the-senders-secret'];
const PHONE = 'id=me&lat=51&lon=1&altitude=30&speed=2&bearing=90&speedunit=m/s&name=Me&kind=vehicle';
const REQUESTS = [
  ...['', 'api/targets', 'metrics', 'healthz', 'nothing'].flatMap((path) => [[path], [`${path}?token=${VIEWER}`]]),
  ...['', VIEWER, SENDER].map((token) => [`api/reports?token=${token}`, JSON.stringify(REPORTS[0])]),
  [`api/reports?token=${SENDER}`, REPORTS.map((report) => JSON.stringify(report)).join('\n')],
  [`api/reports?token=${SENDER}`, '{"id": "a", "lat": 91, "lon": 0}'],
  [`api/reports?token=${SENDER}`, '[]', { 'Content-Encoding': 'gzip' }],
  [`api/reports?token=${SENDER}`, '[]', { Origin: 'http://localhost:1' }],
  ['api/reports', '[]', { Authorization: `Bearer ${SENDER}` }],
  [`api/osmand?${PHONE}`],
  [`api/osmand?token=${SENDER}&${PHONE}`],
  [`api/osmand?token=${SENDER}&${PHONE}`, ''],
];

test('the routes answer with the same statuses, types and targets', async () => {
  const [before, now] = await withBoth(async ({ serve }) => {
    const { url } = await serve('push:', '--token', VIEWER, '--ingest-token', SENDER);
    const answers = [];
    for (const [path, body, sent] of REQUESTS) {
      const { status, headers, text } = await ask(url + path, sent, body);
      answers.push([path, status, headers['content-type'], 'set-cookie' in headers, status === 200 && body && text]);
    }
    const { features } = await getJson(`${url}api/targets?token=${VIEWER}`);
    expect(features).toHaveLength(4);
    const health = await getJson(`${url}healthz?token=${VIEWER}`);
    const timeless = JSON.stringify({ answers, health, targets: Object.fromEntries(features.map((f) => [f.id, f])) });
    return JSON.parse(timeless.replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, 'a time'));
  });
  expect(now).toMatchObject(before);
});

test('a browser that signed in stays so', async () => {
  const before = await released.serve('push:', '--token', VIEWER);
  const [cookie] = (await ask(`${before.url}?token=${VIEWER}`)).headers['set-cookie'][0].split(';');
  await before.stop();
  const { url } = await current.serve('push:', '--token', VIEWER, '--port', new URL(before.url).port);
  expect((await ask(`${url}api/targets`, { cookie })).status).toBe(200);
});

test('each metric has its type and its labels', async () => {
  const [before, now] = await withBoth(async ({ serve }) => {
    const { url } = await serve('push:');
    await push(url, REPORTS);
    return (await ask(`${url}metrics`)).text.match(/^(# TYPE \w+ \w+|datablock_\S+)/gm);
  });
  expect(before.length).toBeGreaterThan(30);
  expect(before.filter((line) => !now.includes(line))).toEqual([]);
});

test("the release's example programs work", async () => {
  const node = (name, cwd) =>
    execFileSync(process.execPath, ['--input-type=module'], { cwd, input: readFileSync(released.path(name)) });
  const [before, now] = await withBoth(async ({ folder }) => String(node('examples/label-timeline.js', folder)));
  expect(now).toBe(before);

  const { url } = await current.serve('push:');
  const sender = spawn(process.execPath, [released.path('examples/push-fleet.js'), url], { stdio: 'ignore' });
  onTestFinished(() => void sender.kill());
  await expect.poll(async () => (await getJson(`${url}api/targets`)).features, PATIENTLY).toHaveLength(12);
});

test("code that is typed for the release's library still compiles", () => {
  const [before, now] = [released, current].map(({ path }) => JSON.stringify(path('dist/library/library.js')));
  const lists = readFileSync(released.path('dist/library/library.d.ts'), 'utf8').match(
    /(?<=^export (type )?\{)[^}]*/gm,
  );
  const types = lists.join().match(/\b[A-Z]\w+/g);
  expect(types.length).toBeGreaterThan(10);
  const code = `
    import * as before from ${before};
    import * as now from ${now};
    export const functions: typeof before = now;
    ${types.map((name) => `export const as${name} = (value: before.${name}): now.${name} => value;`).join('\n')}`;
  const flags = ['--noEmit', '--strict', '--ignoreConfig', '--module', 'preserve', '--target', 'es2022'];
  const tsc = current.path('node_modules/typescript/bin/tsc');
  const { stdout, status } = spawnSync(process.execPath, [tsc, temporaryFile('typed.ts', code), ...flags]);
  expect([String(stdout), status]).toEqual(['', 0]);
});
