import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { logOf, runCli, spawnCli, startServer } from '../testing/cli.ts';
import { ask, getJson, PATIENTLY } from '../testing/http.ts';
import { describeWithNats, startNats } from '../testing/nats.ts';
import { connectViewer } from '../testing/viewer.ts';

const read = (path) => readFileSync(new URL(`../../../../${path}`, import.meta.url), 'utf8');
const { services, volumes } = parse(read('docker-compose.yml'), { merge: true });
const dockerfile = read('Dockerfile');

test('the compose file, the proxy and the image fit together', () => {
  const [, port] = /DATABLOCK_PORT=(\d+)/.exec(dockerfile);
  const [proxyConfig] = services.proxy.volumes[0].split(':');
  expect(read(proxyConfig)).toContain(`reverse_proxy recorder:${port} reader:${port} `);
  expect(Object.values(services).flatMap(({ ports = [] }) => ports)).toEqual(['127.0.0.1:8080:8080']);
  expect(services.reader.volumes).toEqual([`${services.recorder.volumes[0]}:ro`]);
  expect(Object.keys(volumes)).toEqual(
    [services.nats, services.recorder].map(({ volumes }) => volumes[0].split(':')[0]),
  );
  expect(dockerfile).toMatch(/^USER node$/m);
});

describeWithNats("the compose file's commands, as processes", () => {
  test('show the same traffic, outlast NATS, and record each acknowledged report once', async () => {
    const nats = await startNats();
    const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
    onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
    const argsOf = ({ command }) =>
      command.map((arg) => ({ 'nats://nats:4222': nats.url, '/recordings': folder })[arg] ?? arg);
    async function serve(service) {
      const defaults = Object.entries(service.environment).map(([name, value]) => [
        name,
        value.replace(/^\$\{\w+:-(.*)\}$/, '$1'),
      ]);
      const env = { ...Object.fromEntries(defaults), DATABLOCK_HOST: '127.0.0.1', DATABLOCK_INGEST_TOKEN: 'feed' };
      const server = await startServer(argsOf(service), env);
      onTestFinished(async () => void (await server.stop()));
      return server;
    }
    // With its own time, a report that has to be sent again is the same report.
    const ship = { kind: 'vessel', time: Date.now() / 1000, lat: 1, lon: 1 };
    const send = ({ url }, id) =>
      ask(`${url}api/reports`, { Authorization: 'Bearer feed' }, JSON.stringify({ id, ...ship }));
    const push = (server, id) => expect.poll(() => send(server, id), PATIENTLY).toMatchObject({ status: 200 });
    const idsAt = async ({ url }) => (await getJson(`${url}api/targets`)).features.map(({ id }) => id);
    const pushedAt = async (server) => (await idsAt(server)).filter((id) => id.startsWith('pushed'));

    const ingest = spawnCli(argsOf(services.ingest));
    onTestFinished(() => void ingest.child.kill('SIGKILL'));
    let recorder = await serve(services.recorder);
    await expect.poll(async () => (await idsAt(recorder)).length, PATIENTLY).toBeGreaterThan(100);
    await push(recorder, 'pushed-1');

    // A server that starts late is ready only once it has the picture.
    const reader = await serve(services.reader);
    await expect.poll(async () => (await ask(`${reader.url}healthz`)).status, PATIENTLY).toBe(200);
    expect(await pushedAt(reader)).toEqual(['pushed-1']);
    const viewer = await connectViewer(reader.url);
    const states = () =>
      Object.fromEntries(viewer.status().sources.map(({ name, state }) => [name.split(' ')[0], state]));
    // The servers are public, so a viewer is told of NATS only as a numbered source.
    await expect.poll(states, PATIENTLY).toEqual({ push: 'live', source: 'live', simulator: 'live' });

    await nats.kill();
    await expect.poll(() => states().source, PATIENTLY).toBe('retrying');
    await nats.start();
    await push(reader, 'pushed-2');

    // The recorder misses nothing that comes while it is dead.
    await recorder.stop('SIGKILL');
    await push(reader, 'pushed-3');
    recorder = await serve(services.recorder);
    const pushed = ['pushed-1', 'pushed-2', 'pushed-3'];
    for (const server of [recorder, reader]) await expect.poll(() => pushedAt(server), PATIENTLY).toEqual(pushed);
    const restarted = Date.now() / 1000;
    await expect.poll(() => viewer.status().timeline?.end, PATIENTLY).toBeGreaterThan(restarted);

    ingest.child.kill();
    expect(await Promise.all([ingest.exited, recorder.stop(), reader.stop()])).toEqual([0, 0, 0]);
    expect(JSON.stringify(logOf(reader))).not.toContain('feed');
    const rows = (await runCli(['convert', folder, '--to', 'csv'])).stdout.split(/\r?\n/);
    expect(rows.map((row) => row.split(',')[1]).filter((id) => id?.startsWith('pushed'))).toEqual(pushed);
    expect(new Set(rows).size).toBe(rows.length);
  }, 180_000);
});
