/** This process only records, so it starts in a fraction of a server's time. It is fed by IPC messages. */
import { buildSync } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const PROGRAM = `
  import { packBlock } from '@datablock/history';
  import { Recorder } from '../recorder.ts';
  Recorder.open(process.argv[2], { warn: console.error }).then((recorder) => {
    process.on('message', (report) => (recorder.add(packBlock([report])), process.send('taken')));
    process.on('disconnect', () => process.exit());
    process.send('ready');
  });
`;
const [bundle] = buildSync({
  stdin: { contents: PROGRAM, resolveDir: HERE },
  bundle: true,
  platform: 'node',
  external: ['@bokuweb/zstd-wasm'],
  write: false,
}).outputFiles;

export async function startBareRecorder(folder: string) {
  const child = spawn(process.execPath, ['-', folder], { cwd: HERE, stdio: ['pipe', 'ignore', 'inherit', 'ipc'] });
  const exited = once(child, 'exit');
  const stop = (signal: NodeJS.Signals) => (child.kill(signal), exited);
  onTestFinished(async () => void (await stop('SIGKILL')));
  child.stdin.end(bundle.text);
  await once(child, 'message');
  const push = (id: string) => (child.send({ id, time: Date.now() / 1000, lat: 50, lon: 8 }), once(child, 'message'));
  return { push, stop };
}
