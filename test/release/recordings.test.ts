/** What the release recorded, converted or put on a bus is read whole. */
import { linkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { segmentsIn, temporaryFolder } from '../../apps/server/src/recording/testing/folders.ts';
import { getJson, PATIENTLY } from '../../apps/server/src/testing/http.ts';
import { describeWithNats, startNats } from '../../apps/server/src/testing/nats.ts';
import { connectViewer } from '../../apps/server/src/testing/viewer.ts';
import { current, push, released, REPORTS, withBoth } from './testing/builds.ts';

const START = Math.floor(Date.now() / 1000) - 120;
const IDS = REPORTS.map(({ id }) => id).sort();
const ROUNDS = 3;

const summaryOf = async (path) => JSON.parse((await released.run('inspect', '--json', path)).stdout);

/** Each round of reports is on disk before the next is sent, so the segment has several blocks. */
async function record() {
  const folder = temporaryFolder();
  const { url, stop } = await released.serve('push:', '--record', folder);
  for (let round = 0; round < ROUNDS; round++) {
    await push(
      url,
      REPORTS.map((report) => ({ ...report, time: START + round * 10 })),
    );
    await expect.poll(() => summaryOf(folder), PATIENTLY).toMatchObject({ reports: (round + 1) * REPORTS.length });
  }
  return { folder, stop };
}

async function expectShown(url, playback?) {
  const viewer = await connectViewer(url);
  viewer.configure({ view: { lon: -0.45, lat: 51.47, zoom: 8, bearing: 0, width: 800, height: 600 } });
  if (playback) viewer.send({ playback });
  await expect
    .poll(
      () =>
        viewer
          .frame()
          ?.targets.map(({ id }) => id)
          .sort(),
      PATIENTLY,
    )
    .toEqual(IDS);
  if (playback) await expect.poll(() => viewer.frame().t, PATIENTLY).toBe(playback.time);
  viewer.close();
}

async function expectWhole(path) {
  const [before, now] = await withBoth(({ run }) => run('convert', path, '--to', 'csv'));
  expect(before.stdout.trim().split('\n')).toHaveLength(1 + ROUNDS * REPORTS.length);
  expect(now.stdout).toBe(before.stdout);
  expect(JSON.parse((await current.run('inspect', '--json', path)).stdout)).toMatchObject(await summaryOf(path));
  await expectShown((await current.serve('replay', path, '--speed=0')).url);
}

test('a finished recording, before and after it is compacted, and its conversions', async () => {
  const { folder, stop } = await record();
  // Compacting replaces the file, so a second link to it keeps the segment as it was finished.
  const [compacted, finished] = [join(folder, segmentsIn(folder)[0]), join(temporaryFolder(), 'finished.mcap')];
  linkSync(compacted, finished);
  await stop();
  expect(statSync(compacted).size).toBeLessThan(statSync(finished).size);
  await expectWhole(finished);
  await expectWhole(compacted);

  for (const format of ['mcap', 'csv', 'geojson']) {
    const file = join(temporaryFolder(), `converted.${format}`);
    await released.run('convert', folder, '--to', format, '-o', file);
    await expectWhole(file);
  }
});

test.for(['SIGTERM', 'SIGKILL'])(
  'a recorder goes on in a folder that %s ended, and rewinds into it',
  async (signal) => {
    const { folder, stop: end } = await record();
    await end(signal);
    await expectWhole(folder);
    const { url, stop } = await current.serve('push:', '--record', folder);
    await expectShown(url, { live: false, time: START + 10, speed: 0 });
    await push(url, REPORTS);
    expect(await stop()).toBe(0);
    // The release reads the new segment too, so a user can go back to it.
    expect(await summaryOf(folder)).toMatchObject({ reports: (ROUNDS + 1) * REPORTS.length });
  },
);

describeWithNats('servers of both versions', () => {
  test('share their traffic on one bus', async () => {
    const nats = await startNats();
    const servers = [
      await released.serve('push:', '--nats', nats.url),
      await current.serve('push:', '--nats', nats.url),
    ];
    await push(servers[0].url, REPORTS.slice(0, 2));
    await push(servers[1].url, REPORTS.slice(2));
    const idsAt = async (url) => (await getJson(`${url}api/targets`)).features.map(({ id }) => id).sort();
    for (const { url } of servers) await expect.poll(() => idsAt(url), PATIENTLY).toEqual(IDS);
  });
});
