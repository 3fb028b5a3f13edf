/** What `serve` and `replay` have in common. */
import type { SessionContext } from '@datablock/session';
import { setFlagsFromString } from 'node:v8';
import { type Access, checkAccess } from '../http/access.ts';
import type { Intake } from '../http/routes.ts';
import { flag, hostName, integerIn, webUrl } from './flags.ts';
import { print } from './output.ts';
import { stopSignal } from './stopping.ts';

export interface DisplayFlags extends Access {
  port: number;
  mapStyle?: string;
}

export const displayFlags = () => [
  flag('--host <host>', 'the address to listen on', hostName).default('127.0.0.1'),
  flag('--port <port>', 'the port to listen on; 0 for any free one', integerIn(0, 65535)).default(8080),
  flag('--token <token>', 'the secret that viewers must show'),
  flag('--public', 'let anyone watch, on a server that --host or --origin exposes'),
  flag('--origin <url>', 'the address of a proxy in front', webUrl),
  flag('--map-style <url>', 'the street map: a MapLibre style, or tiles with {z}/{x}/{y}', webUrl),
];

type Traffic = Omit<SessionContext, 'now' | 'mapStyle' | 'openPlanner'>;

/** Serves the page until the process is told to stop. `start` is called only once the port has been won. */
export async function display(
  flags: DisplayFlags,
  traffic: Traffic,
  intake?: Intake & { start(): Promise<void> },
): Promise<void> {
  checkAccess(flags);
  // Tracks last a few seconds, which makes them old to V8, and it would let their garbage grow the heap fourfold.
  setFlagsFromString('--heap-growing-percent=50');
  const [{ Pool }, { listen }, { now }, { log }] = await Promise.all([
    import('../viewers/pool/pool.ts'),
    import('../http/server.ts'),
    import('../sources/source.ts'),
    import('../log.ts'),
  ]);
  const pool = new Pool();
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
