import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const BIN = fileURLToPath(new URL('../../../../bin/datablock.js', import.meta.url));

/** The built command line runs in a child process. `output` grows as it prints, and `exited` gives its exit code. */
export function spawnCli(args: string[], env: Record<string, string> = {}, bin = BIN) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('DATABLOCK_'));
  const child = spawn(process.execPath, [bin, ...args], { env: { ...Object.fromEntries(inherited), ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const exited = once(child, 'close').then(([code]) => code as number | null);
  return { child, output, exited };
}

export async function runCli(args: string[], env?: Record<string, string>, bin?: string) {
  const { output, exited } = spawnCli(args, env, bin);
  const code = await exited;
  return { code, ...output };
}

/** The server takes a free port unless the arguments name one, and is returned once it answers. */
export async function startServer(args: string[], env?: Record<string, string>, bin?: string) {
  const { child, output, exited } = spawnCli(args, { DATABLOCK_PORT: '0', ...env }, bin);
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', () => output.stdout.includes('\n') && resolve(output.stdout.split('\n')[0]));
    void exited.then((code) => reject(new Error(`datablock exited with ${code}: ${output.stderr}`)));
  });
  /** Stopping resolves to the exit code. */
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), exited);
  return { url, output, stop, child };
}

/** Only the complete lines of a server's log are parsed. */
export const logOf = ({ output }: { output: { stderr: string } }) =>
  output.stderr
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
