import { expect, onTestFinished, test } from 'vitest';
import { logOf, startServer } from '../testing/cli.ts';
import { temporaryFile, tracksCsv } from '../testing/files.ts';
import { PATIENTLY } from '../testing/http.ts';
import { connectViewer } from '../testing/viewer.ts';

const NOON = Date.UTC(2024, 4, 1, 12) / 1000;

test('plays a file as its flags and variables say, and says goodbye on Ctrl-C', async () => {
  const server = await startServer(['replay', temporaryFile('a.csv', tracksCsv()), '--from=2024-05-01T12:05:00Z'], {
    DATABLOCK_SPEED: '0',
    DATABLOCK_LOOP: 'false',
    DATABLOCK_HOST: '',
  });
  onTestFinished(async () => void (await server.stop()));
  const viewer = await connectViewer(server.url);
  expect(viewer.hello).toMatchObject({
    live: false,
    status: { targets: 3, timeline: { start: NOON, end: NOON + 600 } },
  });
  expect(viewer.status().timeline.loop).toBeUndefined();

  viewer.configure();
  await expect.poll(() => viewer.frame()?.targets.filter(({ label }) => label).length, PATIENTLY).toBe(3);
  expect(viewer.frame().t).toBe(NOON + 300);

  viewer.send({ playback: { live: false, speed: 500 } });
  await expect.poll(() => viewer.all('update').at(-1).clock, PATIENTLY).toMatchObject({ time: NOON + 600, speed: 0 });

  expect(await server.stop('SIGINT')).toBe(0);
  expect(await viewer.closed).toEqual({ code: 1001, reason: 'the server is stopping' });
  expect(server.output.stdout).toBe(`${server.url}\n`);
  expect(logOf(server)).toMatchObject([{ msg: 'listening' }, { msg: 'stopping', signal: 'SIGINT' }]);
});
