import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { runCli, startServer } from '../../../apps/server/src/testing/cli.ts';
import { ROOT } from '../../../scripts/root.js';

function buildIn(folder: string) {
  const bin = join(folder, 'bin/datablock.js');
  return {
    folder,
    path: (...parts: string[]) => join(folder, ...parts),
    /** Runs a command that must succeed. */
    async run(...args: string[]) {
      const { code, stdout, stderr } = await runCli(args, {}, bin);
      expect(code, stderr).toBe(0);
      return { stdout, stderr };
    },
    /** The server runs until the test ends. */
    async serve(...args: string[]) {
      const server = await startServer(args, {}, bin);
      onTestFinished(async () => void (await server.stop()));
      return server;
    },
  };
}

if (!process.env.RELEASE_FOLDER) throw new Error('Run these tests with "npm run check:release"');

export const released = buildIn(process.env.RELEASE_FOLDER);
export const current = buildIn(ROOT);

/** Gives the release's result, and then this checkout's. */
export const withBoth = <Result>(use: (build: typeof current) => Promise<Result>) =>
  Promise.all([use(released), use(current)]);

/** Between them, these reports have every field that the first release took. */
export const REPORTS = [
  {
    ...{ id: 'abc123', lat: 51.47, lon: -0.45, kind: 'aircraft', name: 'TEST1', registration: 'G-TEST', type: 'A320' },
    ...{ category: 'A3', origin: 'EGLL', destination: 'LFPG', squawk: '7700', emergency: 'general', simulated: true },
    ...{ altitude: 914.4, selectedAltitude: 1828.8, verticalRate: -3, speed: 90, course: 269.7, heading: 271 },
    onGround: false,
  },
  { id: '211000001', lat: 51.5, lon: -0.3, kind: 'vessel', name: 'MÖWE', status: 'moored', speed: 0 },
  { id: 'van 7', lat: 51.4, lon: -0.6, kind: 'vehicle', name: '=Bakery, "No. 7"' },
];

export async function push(url: string, reports: object[]) {
  const answer = await fetch(`${url}api/reports`, { method: 'POST', body: JSON.stringify(reports) });
  expect(await answer.json()).toEqual({ accepted: reports.length });
}
