import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Debian puts nats-server in /usr/sbin, which is not on every user's PATH. */
export const NATS = ['nats-server', '/usr/sbin/nats-server'].find((name) => !spawnSync(name, ['-v']).error);

/** NATS runs on a free port of loopback, which is 0 while it is down. It restarts with the same store. */
export async function spawnNats(...flags: string[]) {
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

  await start();
  return { port: () => port, start, kill, wipe, remove: () => kill().then(wipe) };
}
