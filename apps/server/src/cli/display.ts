import type { SessionContext } from '@datablock/session';
import { setFlagsFromString } from 'node:v8';
import type { Observable } from 'rxjs';
import { clockShift, now } from '../clock.ts';
import type { ServerEvent } from '../events.ts';
import { type AccessOptions, checkAccess } from '../http/access.ts';
import { checkMapFile, MAP_FILE_PATH } from '../http/map-file.ts';
import type { PageData } from '../http/page-data.ts';
import type { PushHandler } from '../http/routes.ts';
import type { WatchedProfile } from '../profile/watched-profile.ts';
import { print, stopSignal } from '../terminal.ts';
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

/** Opens the data folder, and returns what a display takes from it. */
export async function openReference({ data }: DisplayFlags) {
  const { DataFolder } = await import('../reference/data-folder.ts');
  const { chartsIn } = await import('../reference/charts.ts');
  const { log } = await import('../log.ts');
  const folder = new DataFolder(data, (text) => log.warn(text));
  return { lookUp: await folder.lookUp(), hasTables: folder.hasTables, chartOf: chartsIn(folder) };
}

type TrafficContext = Omit<SessionContext, 'now' | 'mapStyle' | 'openPlanner' | 'profile'> & {
  profile?: WatchedProfile;
  chartOf: PageData['chartOf'];
};

/** `serve` and `replay` both serve the page until a stop signal. Ingest starts only after the port is bound. */
export async function serveDisplay(
  flags: DisplayFlags,
  traffic: TrafficContext,
  ingest?: PushHandler & Required<Pick<PageData, 'coverages'>> & { start(): Promise<void> },
  events$?: Observable<ServerEvent>,
): Promise<void> {
  checkAccess(flags);
  const mapFile = flags.mapStyle && !isWebUrl(flags.mapStyle) ? flags.mapStyle : undefined;
  if (mapFile) await checkMapFile(mapFile);
  // Tracks live long enough to reach V8's old generation, where by default their garbage grows the heap fourfold.
  setFlagsFromString('--heap-growing-percent=50');
  const { WorkerPool } = await import('../workers/pool.ts');
  const { listen } = await import('../http/server.ts');
  const { log } = await import('../log.ts');
  const { servedProfile } = await import('../profile/watched-profile.ts');
  const { profile } = traffic;
  const pool = new WorkerPool();
  const { loadShedder } = pool;
  const context: SessionContext = {
    ...traffic,
    now,
    clockShift,
    mapStyle: mapFile ? MAP_FILE_PATH : flags.mapStyle,
    profile: profile && servedProfile(profile),
    notices: () => (traffic.notices?.() ?? []).concat(loadShedder.notice ?? []),
    stepInterval: () => loadShedder.interval,
    openPlanner: () => pool.openPlanner(),
  };
  const server = await listen(context, {
    ...flags,
    ingest,
    events$,
    pageData: {
      layers: () => profile?.value.layers ?? [],
      chartOf: traffic.chartOf,
      coverages: ingest && (() => ingest.coverages()),
      mapFile,
    },
    isSaturated: () => loadShedder.isSaturated,
  });
  const stopped = stopSignal();
  await Promise.race([ingest?.start(), stopped]);
  await print(server.url);
  if (!process.stderr.isTTY) log.info({ url: server.url }, 'listening');
  log.info({ signal: await stopped }, 'stopping');
  await server.close();
  await pool.close();
}
