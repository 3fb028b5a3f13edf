/** The manual's shell examples run without a shell, and with stand-ins for all that is not on this machine. */
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished } from 'vitest';
import { openSource } from '../../apps/server/src/ingest/sources/open.ts';
import { localMirror } from '../../apps/server/src/reference/testing/tables.ts';
import { spawnCli } from '../../apps/server/src/testing/cli.ts';
import { temporaryFile, tracksCsv } from '../../apps/server/src/testing/files.ts';
import { localServer, PATIENTLY } from '../../apps/server/src/testing/http.ts';
import { startNats } from '../../apps/server/src/testing/nats.ts';
import { inRoot } from '../../scripts/root.js';
import { type Flag, COMMAND_FLAGS } from './commands.ts';
import { blocksIn, readRepoFile } from './manual.ts';

/** Lines that call these third-party programs are not run. */
const FOREIGN = ['docker', 'nats-server', 'git', 'cd'];
const LIVE_COMMANDS = ['serve', 'ingest'];
const { scripts } = JSON.parse(readRepoFile('package.json'));

/** The check throws if datablock would refuse the source. It connects to nothing. */
export const checkSource = (source: string) => void (source === 'push:' || openSource(source));

async function standInFor(source: string): Promise<string> {
  checkSource(source);
  if (source === 'push:') return source;
  return (await localServer((_, response) => response.end('[{"id": "a", "lat": 50, "lon": 8}]'))).url;
}

export class Shell {
  readonly #folder = dirname(temporaryFile('tracks.csv', tracksCsv()));
  readonly #env: Record<string, string> = { DATABLOCK_PORT: '0' };
  #nats?: Promise<{ url: string }>;
  /** Examples are sent to the server that was started last. */
  #url?: string;

  async run(words: string[]): Promise<void> {
    // Whatever comes before a pipe is taken to write tracks.
    const [program, ...args] = words[0] === 'datablock' ? words : words.slice(words.indexOf('|') + 1);
    const variable = /^(\w+)=(.*)/.exec(program === 'export' ? args[0] : program);
    if (variable) {
      this.#env[variable[1]] = variable[2].replace(/^\$\(.*/, 'a-secret-of-some-length');
      if (program !== 'export') await this.run(args);
    } else if (program === 'datablock') await this.#datablock(args);
    else if (program === 'npm' && args[0] === 'start' && args[1] === '--') await this.#datablock(args.slice(2));
    else if (program === 'npm' && args[0] === 'run') expect(Object.keys(scripts)).toContain(args[1]);
    else if (program === 'npm') expect(['start', 'test', 'install', 'pack']).toContain(args[0]);
    else if (program === 'node') expect(existsSync(inRoot(args[0])), args[0]).toBe(true);
    else if (program === 'curl') await this.#curl(args);
    else expect(FOREIGN, 'a program that this test does not know').toContain(program);
  }

  async #datablock(written: string[]) {
    const [command, ...rest] = written[0] in COMMAND_FLAGS ? written : ['serve', ...written];
    const words = rest.flatMap((word) => /^(--[\w-]+)=(.*)/.exec(word)?.slice(1) ?? word);
    const end = words.findIndex((word) => /^[>|]$/.test(word));
    const day = /--from (\d{4}-\d\d-\d\d)/.exec(words.join(' '))?.[1];
    const tracks = day ? tracksCsv().replaceAll(/\d{4}-\d\d-\d\d/g, day) : tracksCsv();
    const args = [command];
    for (const left = words.slice(0, end < 0 ? undefined : end); left.length > 0;) {
      const word = left.shift();
      const flag = COMMAND_FLAGS[command].find(({ usage }) => usage.split(/,? /).includes(word));
      if (flag?.usage.includes('<')) args.push(word, await this.#valueOf(flag, left.shift()));
      else if (word.startsWith('-')) args.push(word);
      else args.push(LIVE_COMMANDS.includes(command) ? await standInFor(word) : this.#input(word, tracks));
    }

    if (command === 'download') args.push('--mirror', (await localMirror()).url);

    const { child, output, exited } = spawnCli(args, { ...this.#env, XDG_DATA_HOME: this.#folder });
    onTestFinished(async () => void (child.kill('SIGKILL'), await exited));
    if (args.includes('-')) child.stdin.end(tracks);
    if (![...LIVE_COMMANDS, 'replay'].includes(command)) return expect(await exited, output.stderr).toBe(0);
    const started = () => (command === 'ingest' ? output.stderr.includes('publishing') : output.stdout.includes('\n'));
    await expect.poll(() => started() || child.exitCode !== null, PATIENTLY).toBe(true);
    expect(started(), output.stderr).toBe(true);
    this.#url = output.stdout.trim();
  }

  async #valueOf({ name, usage }: Flag, value: string): Promise<string> {
    if (name === '--host') return '127.0.0.1';
    if (name === '--port') return '0';
    if (name === '--nats') return (await (this.#nats ??= startNats())).url;
    if (name === '--profile')
      return value.startsWith('examples/')
        ? inRoot(value)
        : temporaryFile(value, blocksIn('docs/profile.md', 'json')[1]);
    if (name === '--map-style') return (await localServer((_, response) => response.end('{}'))).url;
    return /<(dir|file)>/.test(usage) ? join(this.#folder, value) : value;
  }

  /** A name with no extension is a folder. */
  #input(name: string, tracks: string): string {
    if (name.startsWith('examples/')) return inRoot(name);
    const path = join(this.#folder, name);
    const file = extname(name) ? path : join(path, 'tracks.csv');
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, name.endsWith('.gz') ? gzipSync(tracks) : tracks);
    return path;
  }

  async #curl(args: string[]) {
    // A request on its own is for a server that an earlier example has started.
    if (!this.#url) await this.#datablock(['push:']);
    const after = (flag: string) => args.filter((_, i) => args[i - 1] === flag);
    const { pathname, search } = new URL(args.find((word) => word.startsWith('http')));
    const [body] = after('-d');
    const headers = after('-H').map((header) => header.split(': ') as [string, string]);
    const answer = await fetch(new URL(pathname + search, this.#url), { method: body ? 'POST' : 'GET', headers, body });
    expect(answer.ok, await answer.text()).toBe(true);
  }
}
