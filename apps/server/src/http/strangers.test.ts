import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startServer } from '../testing/cli.ts';
import { temporaryFile } from '../testing/files.ts';
import { ask, localServer, PATIENTLY } from '../testing/http.ts';
import { connectViewer } from '../testing/viewer.ts';

test('a public server tells addresses, errors and paths to operators and local callers, and not to strangers', async () => {
  const feed = await localServer((request, response) => {
    if (request.url === '/hidden-good') response.end('id,lat,lon\na,50,8\n');
    else response.writeHead(500).end();
  });
  const layer = temporaryFile('hidden.geojson', '{"type": "Point", "coordinates": [8, 50]}');
  const profile = join(dirname(layer), 'hidden.json');
  writeFileSync(
    profile,
    JSON.stringify({ $schema: 'hidden/schema', version: 1, layers: [{ name: 'A', file: layer }] }),
  );
  const feeds = [`${feed.url}hidden-good`, `${feed.url}hidden-bad`];
  const server = await startServer([
    ...feeds,
    '--public',
    '--operator-token',
    'the-owners-secret',
    '--profile',
    profile,
  ]);
  onTestFinished(async () => void (await server.stop()));

  const forwarded = { 'X-Forwarded-For': '192.0.2.1' };
  const callers = [forwarded, { ...forwarded, Authorization: 'Bearer the-owners-secret' }, {}];
  const viewers = await Promise.all(callers.map((headers) => connectViewer(server.url, { headers })));
  for (const viewer of viewers) onTestFinished(viewer.close);
  writeFileSync(profile, '{');
  for (const viewer of viewers) {
    await expect.poll(() => viewer.status().sources.map(({ state }) => state), PATIENTLY).toEqual(['live', 'retrying']);
    await expect.poll(() => viewer.all('profile').length, PATIENTLY).toBe(1);
  }
  const [stranger, ...trusted] = await Promise.all(
    viewers.map(async (viewer, i) => ({
      status: JSON.stringify([viewer.hello.status, viewer.all('status')]),
      profile: JSON.stringify([viewer.hello.profile, viewer.all('profile')]),
      metrics: (await ask(`${server.url}metrics`, callers[i])).text,
      health: (await ask(`${server.url}healthz`, callers[i])).text,
    })),
  );

  for (const text of Object.values(stranger)) expect(text).not.toMatch(/hidden|127\.0\.0\.1|problem/);
  expect(stranger.metrics).toContain('datablock_source_up{source="source 2"} 0');
  expect(stranger.metrics).toMatch(/datablock_source_reports_total\{source="source 1"\} [1-9]/);
  const { layerDigests } = viewers[0].hello.profile;
  expect((await ask(`${server.url}layers/${layerDigests[0]}`, forwarded)).status).toBe(200);
  for (const told of trusted) {
    for (const text of [told.status, told.metrics, told.health]) expect(text).toContain(feeds[1]);
    for (const text of [told.status, told.profile, told.health]) expect(text).toContain('"problem"');
  }
});
