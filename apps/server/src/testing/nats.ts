import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { describe, onTestFinished } from 'vitest';

/** Debian puts nats-server in /usr/sbin, which is not on every user's PATH. */
const NATS = ['nats-server', '/usr/sbin/nats-server'].find((name) => !spawnSync(name, ['-v']).error);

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
  const store = mkdtempSync(join(tmpdir(), 'datablock-nats-'));
  let child: ChildProcess;
  let exited: Promise<unknown>;
  let port = 0;

  async function start() {
    child = spawn(NATS ?? 'nats-server', ['-js', ...flags, '-sd', store, '-a', '127.0.0.1', '-p', '-1']);
    exited = once(child, 'close');
    let output = '';
    port = await new Promise<number>((resolve, reject) => {
      child.stderr?.on('data', (text) => {
        const [, port] = /client connections on [\d.]+:(\d+).*Server is ready/s.exec((output += text)) ?? [];
        if (port) resolve(Number(port));
      });
      exited.then(() => reject(new Error(`nats-server ended: ${output}`)), reject);
    });
  }
  const kill = () => ((port = 0), child.kill('SIGKILL'), exited);
  const wipe = () => rmSync(store, { recursive: true, force: true });

  onTestFinished(() => kill().then(wipe));
  await start();
  return { url: `nats://127.0.0.1:${await forwardTo(() => port)}`, start, kill, wipe };
}
