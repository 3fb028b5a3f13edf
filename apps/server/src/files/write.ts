import { once } from 'node:events';
import { fstatSync, rmSync, type Stats } from 'node:fs';
import { access, constants, open, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { causeOf, UsageError } from '../errors.ts';
import { STANDARD_INPUT } from './input.ts';

type OutputParts = Iterable<string> | AsyncIterable<string | Uint8Array>;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const statOf = (path: string) => stat(path).catch(() => undefined);

/** An output that cannot be written, or would replace an input, is refused before any time is spent on reading. */
export async function checkOutput(path: string, inputs: string[]): Promise<void> {
  const existing = await statOf(path);
  if (existing?.isDirectory()) throw new UsageError(`${path} is a folder; -o takes the name of a file`);
  if (!(await statOf(dirname(path)))?.isDirectory()) throw new Error(`${path}: there is no folder ${dirname(path)}`);
  await access(existing ? path : dirname(path), constants.W_OK).catch((error) => {
    throw new Error(`${path}: ${causeOf(error)}`);
  });
  if (!existing?.isFile()) return;
  for (const input of inputs) {
    const stats = input === STANDARD_INPUT ? fstatSync(0) : await statOf(input);
    const containsOutput = stats?.isDirectory() && (await realpath(path)).startsWith(join(await realpath(input), sep));
    if (containsOutput || (stats && isSameFile(stats, existing))) {
      throw new UsageError(`${path} is among the inputs; give -o another name`);
    }
  }
}

const isSameFile = (a: Stats, b: Stats) => a.dev === b.dev && a.ino === b.ino;

/** The output goes to standard output, or to a file, which is replaced atomically. */
export async function writeOutput(parts: OutputParts, path?: string): Promise<void> {
  if (path === undefined) {
    for await (const part of parts) if (!process.stdout.write(part)) await once(process.stdout, 'drain');
    return;
  }
  try {
    const existing = await statOf(path);
    // A device or a pipe must not be replaced.
    if (existing && !existing.isFile()) await writeFile(path, parts);
    else await replaceAtomically(existing ? await realpath(path) : path, parts, existing?.mode);
  } catch (error) {
    throw new Error(`${path}: ${causeOf(error)}`, { cause: error });
  }
}

async function replaceAtomically(path: string, parts: OutputParts, mode?: number) {
  const temporary = join(dirname(path), `.${basename(path).slice(0, 50)}.${process.pid}.part`);
  const discard = () => rmSync(temporary, { force: true });
  const interrupt = (signal: NodeJS.Signals) => (discard(), process.kill(process.pid, signal));
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    const file = await open(temporary, 'wx', mode);
    await writeFile(file, parts)
      .then(() => file.sync())
      .finally(() => file.close());
    await rename(temporary, path);
  } finally {
    discard();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
