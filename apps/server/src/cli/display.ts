/** What `serve` and `replay` have in common. */
import type { SessionContext } from '@datablock/session';
import { setFlagsFromString } from 'node:v8';
import { now } from '../clock.ts';
import { type AccessOptions, checkAccess } from '../http/access.ts';
import type { PushHandler } from '../http/routes.ts';
import { print, stopSignal } from '../terminal.ts';
import { flag, parseHostName, parseIntegerIn, parseWebUrl } from './flags.ts';

export interface DisplayFlags extends AccessOptions {
  port: number;
  mapStyle?: string;
}

export const displayFlags = () => [
  flag('--host <host>', 'the address to listen on', parseHostName).default('127.0.0.1'),
  flag('--port <port>', 'the port to listen on; 0 for any free one', parseIntegerIn(0, 65535)).default(8080),
  flag('--token <token>', 'the secret that viewers must show'),
  flag('--public', 'let anyone watch, on a server that --host or --origin exposes'),
  flag('--origin <url>', 'the address of a proxy in front', parseWebUrl),
  flag('--map-style <url>', 'the street map: a MapLibre style, or tiles with {z}/{x}/{y}', parseWebUrl),
];

type Traffic = Omit<SessionContext, 'now' | 'mapStyle' | 'openPlanner'>;

/** Serves the page until the process is told to stop. `start` is called only once the port has been won. */
export async function serveDisplay(
  flags: DisplayFlags,
  traffic: Traffic,
  intake?: PushHandler & { start(): Promise<void> },
): Promise<void> {
  checkAccess(flags);
  // Tracks last a few seconds, which makes them old to V8, and it would let their garbage grow the heap fourfold.
  setFlagsFromString('--heap-growing-percent=50');
  const [{ WorkerPool }, { listen }, { log }] = await Promise.all([
    import('../workers/pool.ts'),
    import('../http/server.ts'),
    import('../log.ts'),
  ]);
  const pool = new WorkerPool();
  const { pace } = pool;
  const stage: SessionContext = {
    ...traffic,
    now,
    mapStyle: flags.mapStyle,
    notices: () => (traffic.notices?.() ?? []).concat(pace.notice ?? []),
    stepInterval: () => pace.interval,
    openPlanner: () => pool.openPlanner(),
  };
  const server = await listen(stage, { ...flags, intake, isSaturated: () => pace.isSaturated });
  const stopped = stopSignal();
  await Promise.race([intake?.start(), stopped]);
  await print(server.url);
  // On a terminal the address has just been printed.
  if (!process.stderr.isTTY) log.info({ url: server.url }, 'listening');
  log.info({ signal: await stopped }, 'stopping');
  await server.close();
  await pool.close();
}
