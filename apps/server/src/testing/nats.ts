import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { describe, onTestFinished } from 'vitest';
import { NATS, spawnNats } from './nats-process.ts';

/** Without a nats-server the suite is skipped, but in CI it fails. */
export function describeWithNats(name: string, tests: () => void) {
  const skip = !NATS && !process.env.CI;
  if (skip) process.stderr.write(`Skipping the tests of ${name}. There is no nats-server on PATH: see nats.io.\n`);
  describe.skipIf(skip)(name, tests);
}

/** A forwarding port stays bound while NATS is down, when another process could take NATS's own port. */
async function forwardTo(portOf: () => number): Promise<number> {
  const front = createServer({ noDelay: true }, (socket) => {
    if (!portOf()) return socket.destroy();
    pipeline(socket, connect({ host: '127.0.0.1', port: portOf(), noDelay: true }), socket, () => socket.destroy());
  });
  await once(front.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void front.close());
  return (front.address() as AddressInfo).port;
}

/** NATS runs on loopback for the running test. It restarts at the same address, with the same store. */
export async function startNats(...flags: string[]) {
  const { port, remove, ...controls } = await spawnNats(...flags);
  onTestFinished(remove);
  return { url: `nats://127.0.0.1:${await forwardTo(port)}`, ...controls };
}
