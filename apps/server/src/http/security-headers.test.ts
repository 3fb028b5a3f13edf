import { expect, onTestFinished, test, vi } from 'vitest';
import { log } from '../log.ts';
import { ask, localServer, PATIENTLY } from '../testing/http.ts';
import { startInProcessServer } from '../testing/in-process-server.ts';
import { securityHeaders } from './security-headers.ts';

const hostsIn = (policy) => [...new Set(policy.match(/https?:[^ ;]*/g))];
const hostsOf = (headers) => hostsIn(headers.get('Content-Security-Policy'));

/** The stand-in server answers with JSON by path, and records what is requested. */
async function mapServer(files) {
  const asked = [];
  const { url } = await localServer(({ url }, response) => {
    asked.push(url);
    response.writeHead(files[url] ? 200 : 404).end(JSON.stringify(files[url]));
  });
  return { origin: new URL(url).origin, asked };
}

test('by default the policy is strict, and admits one street map', async () => {
  const policy = (await ask(`${(await startInProcessServer()).url}missing`)).headers['content-security-policy'];
  expect(policy).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(policy).not.toContain('unsafe');
  expect(hostsIn(policy)).toEqual(['https://tiles.openfreemap.org']);
});

test('tiles are admitted without being asked for', async () => {
  const { origin, asked } = await mapServer({});
  expect([hostsOf(await securityHeaders(`${origin}/{z}/{x}/{y}.png?key=a`)), asked]).toEqual([[origin], []]);
});

test("a style's tiles, fonts and sprites are admitted, and nothing else that it names", async () => {
  const other = await mapServer({});
  const { origin } = await mapServer({
    '/style.json': {
      glyphs: 'https://fonts.example/{fontstack}/{range}.pbf',
      sprite: [{ id: 'a', url: 'https://sprites.example/a' }],
      metadata: { home: 'https://home.example' },
      sources: {
        streets: { url: '/streets.json' },
        hills: { tiles: ['https://{s}.hills.example/{z}/{x}/{y}.png', 'https://a;sandbox/{z}', 'data:,'] },
        inline: { data: { type: 'FeatureCollection' } },
        plain: { url: `${other.origin}/plain.json` },
      },
    },
    '/streets.json': { tiles: ['https://tiles.example:8443/{z}/{x}/{y}.pbf'] },
  });
  const named = ['fonts.example', 'sprites.example', 'tiles.example:8443', '*.hills.example'];
  expect(hostsOf(await securityHeaders(`${origin}/style.json`))).toEqual([
    origin,
    ...named.map((host) => `https://${host}`),
    other.origin,
  ]);
  expect(other.asked).toEqual([]);
});

test('a style that cannot be read is told without its key, and tried again', async () => {
  const files = {};
  const { origin } = await mapServer(files);
  const warn = vi.spyOn(log, 'warn').mockImplementation(() => undefined);
  const timers = vi.spyOn(globalThis, 'setTimeout');
  onTestFinished(() => void vi.restoreAllMocks());
  const headers = await securityHeaders(`${origin}/?key=secret`);
  expect(hostsOf(headers)).toEqual([origin]);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/^--map-style .*: [\d.:]+ answered 404$/));

  files['/?key=secret'] = { sources: {}, sprite: 'https://sprites.example/a' };
  const [retry] = timers.mock.calls.find(([, ms]) => ms === 30_000);
  retry();
  await expect.poll(() => hostsOf(headers), PATIENTLY).toEqual([origin, 'https://sprites.example']);
});
