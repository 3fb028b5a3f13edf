/** What `serve` and `replay` have in common. */
import type { Stage } from '@datablock/viewer';
import type { Subscription } from 'rxjs';
import { flag, hostName, integerIn, webUrl } from './flags.ts';
import { print, say } from './output.ts';

export interface DisplayFlags {
  host: string;
  port: number;
  mapStyle?: string;
}

export const displayFlags = () => [
  flag('--host <host>', 'the address to listen on', hostName).default('127.0.0.1'),
  flag('--port <port>', 'the port to listen on; 0 for any free one', integerIn(0, 65535)).default(8080),
  flag('--map-style <url>', 'a MapLibre style to offer as the street map', webUrl),
];

/** Serves the page until the process is told to stop. `start` is called only once the port has been won. */
export async function display(
  { host, port, mapStyle }: DisplayFlags,
  traffic: Pick<Stage, 'live' | 'history' | 'opening'>,
  start?: () => Subscription,
): Promise<void> {
  const [{ openLocalPlanner }, { listen }, { now }] = await Promise.all([
    import('@datablock/viewer'),
    import('../http/server.ts'),
    import('../sources/source.ts'),
  ]);
  const stage = { ...traffic, now, mapStyle, openPlanner: openLocalPlanner };
  const server = await listen(stage, { host, port, warn: say });
  const started = start?.();
  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  await print(server.url);
  await stopped;
  started?.unsubscribe();
  await server.close();
}
