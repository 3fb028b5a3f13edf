import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { runCli, startServer } from '../apps/server/src/testing/cli.ts';
import { getJson, PATIENTLY } from '../apps/server/src/testing/http.ts';
import { inRoot } from '../scripts/root.js';

test('push-fleet.js puts its vans on the display, and ends if it is refused', async () => {
  const server = await startServer([
    'push:',
    '--profile',
    inRoot('examples/fleet/profile.json'),
    '--ingest-token',
    'the-fleets-secret',
  ]);
  onTestFinished(async () => void (await server.stop()));
  function push(token) {
    const env = { ...process.env, DATABLOCK_INGEST_TOKEN: token };
    const child = spawn(process.execPath, [inRoot('examples/push-fleet.js'), server.url], { env, stdio: 'ignore' });
    onTestFinished(() => void child.kill());
    return child;
  }

  expect(await once(push('wrong'), 'exit')).toEqual([1, null]);
  push('the-fleets-secret');
  const vans = async () => (await getJson(`${server.url}api/targets`)).features;
  await expect.poll(vans, PATIENTLY).toHaveLength(12);
  expect((await vans()).find(({ id }) => id === 'van-1').properties).toMatchObject({
    name: 'VAN 1',
    kind: 'vehicle',
    cargo: 'milk',
  });
});

test('label-timeline.js shows more with each freer model', () => {
  const printed = execFileSync(process.execPath, [inRoot('examples/label-timeline.js')], { encoding: 'utf8' });
  expect(printed.match(/(?<=Value )\d+/g)).toEqual(['180', '200', '250']);
  expect(printed).toContain(`Dover ${'.'.repeat(20)}${'#'.repeat(40)}`);
});

test("the harbour's profile finds its fields in its traffic, and uses each of its rules", async () => {
  const [traffic, profile] = ['traffic.csv', 'profile.json'].map((name) => inRoot(`examples/harbour/${name}`));
  const { stdout } = await runCli(['label', traffic, '--profile', profile, '--lines', '--duration', '1']);
  const labels = JSON.parse(stdout).targets.map(({ lines }) => lines.join('/'));
  expect(labels).toEqual(
    expect.arrayContaining([
      'HAZEL STAR/T1 HAZMAT',
      'OAK HAVEN/for T2',
      'YEW VOYAGER/8.0 kt 072°/→T2 12.7m PILOT',
      'TUG 1',
      'ASPEN LINK/13.0 kt 072°/→F2',
    ]),
  );
});
