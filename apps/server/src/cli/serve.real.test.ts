import { overlap } from '@datablock/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { SHARED } from '../../../../scripts/shared-folder.js';
import { startServer } from '../testing/cli.ts';
import { getJson, localServer, PATIENTLY } from '../testing/http.ts';
import { connectViewer } from '../testing/viewer.ts';

const snapshot = (name) => readFileSync(join(SHARED, 'data/readsb', name), 'utf8');

/** The stand-in receiver serves the snapshots unchanged and at their own pace, since sooner no aircraft could get there. */
async function serveReceiver(snapshots) {
  const times = snapshots.map((text) => JSON.parse(text).now * 1000);
  let start;
  const due = (i) => times[i] - times[0] <= Date.now() - (start ??= Date.now());
  const receiver = await localServer(({ url }, response) =>
    url === '/data/aircraft.json'
      ? response.end(snapshots.findLast((_, i) => i === 0 || due(i)))
      : response.writeHead(404).end(),
  );
  const server = await startServer(['serve', `${receiver.url}data/aircraft.json`]);
  onTestFinished(async () => void (await server.stop()));
  const places = async () =>
    Object.fromEntries((await getJson(`${server.url}api/targets`)).features.map((f) => [f.id, f.geometry.coordinates]));
  return { server, places };
}

/** The expected positions are those of the aircraft that a snapshot heard recently. */
const placesIn = (text) =>
  Object.fromEntries(
    JSON.parse(text)
      .aircraft.filter(({ lat, seen_pos }) => lat !== undefined && seen_pos < 10)
      .map(({ hex, lon, lat }) => [hex, [expect.closeTo(lon, 1.5), expect.closeTo(lat, 1.5)]]),
  );

test.each(['new-mexico-aircraft.json', 'florida-aircraft.json'])('a receiver with %s is shown live', async (name) => {
  const { server, places } = await serveReceiver([snapshot(name)]);
  const expected = placesIn(snapshot(name));
  expect(Object.keys(expected).length).toBeGreaterThan(20);
  await expect.poll(places, PATIENTLY).toMatchObject(expected);

  const viewer = await connectViewer(server.url);
  viewer.configure();
  const boxes = () =>
    viewer.frame()?.targets.flatMap(({ label, w, h }) => (label ? { left: label[0], top: label[1], w, h } : []));
  await expect.poll(() => boxes()?.length ?? 0, PATIENTLY).toBeGreaterThan(20);
  expect(boxes().filter((a, i, all) => all.slice(0, i).some((b) => overlap(a, b)))).toEqual([]);
});

test('targets follow a run of dump1090 snapshots', async () => {
  const run = [60, 61, 62, 63].map((number) => snapshot(`bavaria-history/history_${number}.json`));
  const { places } = await serveReceiver(run);
  const expected = placesIn(run.at(-1));
  expect(Object.keys(expected).length).toBeGreaterThan(0);
  await expect.poll(places, { ...PATIENTLY, timeout: 180_000 }).toMatchObject(expected);
});
