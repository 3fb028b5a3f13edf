import { type AccessOptions, checkAccess } from '../http/access.ts';
import { checkMapFile, MAP_FILE_PATH } from '../http/map-file.ts';
import { print, stderr, stopSignal } from '../terminal.ts';
import { tuneRuntime } from '../threads.ts';
import type { TrafficOptions } from '../traffic/open.ts';
import { dataFlag, flag, hostName, integerBetween, isWebUrl, mapAddress, webUrl } from './flags.ts';
import { profileFlag, type ProfileFlags } from './profile.ts';

export interface DisplayFlags extends AccessOptions, ProfileFlags {
  port: number;
  mapStyle?: string;
  data?: string;
}

export const displayFlags = () => [
  flag('--host <host>', 'the address to listen on', hostName).default('127.0.0.1'),
  flag('--port <port>', 'the port to listen on; 0 for any free one', integerBetween(0, 65535)).default(8080),
  flag('--token <token>', 'the secret that viewers must show'),
  flag('--public', 'let anyone watch, on a server that --host or --origin exposes'),
  flag('--origin <url>', 'the address of a proxy in front', webUrl),
  flag('--map-style <url>', 'the street map: a MapLibre style, tiles with {z}/{x}/{y}, or a .pmtiles file', mapAddress),
  profileFlag(),
  dataFlag(),
];

/** `serve` and `replay` both serve the page until a stop signal. Ingest starts only after the port is bound. */
export async function serveDisplay(flags: DisplayFlags & TrafficOptions): Promise<void> {
  checkAccess(flags);
  const mapFile = flags.mapStyle && !isWebUrl(flags.mapStyle) ? flags.mapStyle : undefined;
  if (mapFile) await checkMapFile(mapFile);
  const mapStyle = mapFile ? MAP_FILE_PATH : flags.mapStyle;
  tuneRuntime();
  const { startTrafficThread } = await import('../traffic/thread.ts');
  const [traffic, { WorkerPool }, { listen }, { log }] = await Promise.all([
    startTrafficThread(flags),
    import('../workers/pool.ts'),
    import('../http/server.ts'),
    import('../log.ts'),
  ]);
  const pool = new WorkerPool(traffic, { mapStyle, data: flags.data });
  try {
    const server = await listen({ traffic, pool, mapStyle, mapFile }, flags);
    pool.prepare();
    const stopped = stopSignal();
    await Promise.race([traffic.api.start(), stopped]);
    await print(server.url);
    if (!stderr.isTTY) log.info({ url: server.url }, 'listening');
    log.info({ signal: await stopped }, 'stopping');
    await server.close();
  } finally {
    await pool.close();
    await traffic.close();
  }
}
