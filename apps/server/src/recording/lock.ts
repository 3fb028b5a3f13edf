/**
 * Only one recorder may write to a folder. A process id means nothing in another container and may be reused, so the
 * holder proves that it is alive by touching its lock file. To take over, a recorder creates the lock file with the
 * next number, which only one can do.
 */
import { randomUUID } from 'node:crypto';
import { open, readdir, readFile, readlink, rm, stat, utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errnoOf, ignoreError } from '../errors.ts';

const HEARTBEAT_MS = 500;
const POLL_MS = 100;
/** A lock file that is not touched for this long is stale, and may be taken over. */
const STALE_MS = 5000;
const LOCK_NAME = /^\.datablock-lock-(\d+)$/;

export class LockedError extends Error {
  constructor() {
    super('another datablock is recording into it; --history reads it without recording');
  }
}

const pathOf = (folder: string, number: number) => join(folder, `.datablock-lock-${number}`);

/** A process id is comparable only among processes on the same host and in the same PID namespace. */
const pidNamespace = async () => `${hostname()}/${await readlink('/proc/self/ns/pid').catch(() => '')}`;

export class FolderLock {
  readonly #folder: string;
  readonly #number: number;
  readonly #text: string;
  readonly #heartbeat: NodeJS.Timeout;

  private constructor(folder: string, number: number, text: string) {
    this.#folder = folder;
    this.#number = number;
    this.#text = text;
    const beat = async () => (await this.isHeld()) && utimes(pathOf(folder, number), new Date(), new Date());
    this.#heartbeat = setInterval(() => void beat().catch(ignoreError), HEARTBEAT_MS).unref();
  }

  /** Acquiring rejects with a LockedError if another recorder is alive. */
  static async acquire(folder: string): Promise<FolderLock> {
    const text = `${process.pid}\n${await pidNamespace()}\n${randomUUID()}\n`;
    for (;;) {
      const numbers = (await readdir(folder)).flatMap((name) => LOCK_NAME.exec(name)?.[1] ?? []).map(Number);
      const last = Math.max(0, ...numbers);
      if (last > 0 && (await isAlive(pathOf(folder, last)))) throw new LockedError();
      if (!(await createExclusive(pathOf(folder, last + 1), text))) continue;
      for (const number of numbers) await rm(pathOf(folder, number), { force: true });
      return new FolderLock(folder, last + 1, text);
    }
  }

  /** The lock is lost if the folder is swapped, or if another recorder takes over while this process is suspended. */
  async isHeld(): Promise<boolean> {
    return (await readFile(pathOf(this.#folder, this.#number), 'utf8').catch(ignoreError)) === this.#text;
  }

  async release(): Promise<void> {
    clearInterval(this.#heartbeat);
    if (await this.isHeld()) await rm(pathOf(this.#folder, this.#number)).catch(ignoreError);
  }
}

async function createExclusive(path: string, text: string): Promise<boolean> {
  let file;
  try {
    file = await open(path, 'wx');
    await file.writeFile(text);
    return true;
  } catch (error) {
    if (errnoOf(error) === 'EEXIST') return false;
    if (file) await rm(path).catch(ignoreError);
    throw error;
  } finally {
    await file?.close();
  }
}

async function isAlive(path: string): Promise<boolean> {
  const [pid, namespace] = (await readFile(path, 'utf8').catch(() => '')).split('\n');
  if (namespace === (await pidNamespace()) && !exists(Number(pid))) return false;
  const touchedAt = async () => (await stat(path).catch(ignoreError))?.mtimeMs;
  const first = await touchedAt();
  for (let waited = 0; first !== undefined && waited < STALE_MS; waited += POLL_MS) {
    await sleep(POLL_MS);
    const latest = await touchedAt();
    if (latest !== first) return latest !== undefined;
  }
  return false;
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) !== 'ESRCH';
  }
}
