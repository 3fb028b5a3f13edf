// Runs datablock from its source: a change restarts the server, or reloads the page. Its arguments are the server's.
import { context } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { createServer } from 'vite';
import { SERVER_BUNDLE } from './build/server.js';
import { inRoot } from './root.js';

const ROUTES = '^/(ws|api/|layers/|healthz|metrics)';

const node = (args, options) => spawn(process.execPath, args, { stdio: 'inherit', ...options });

let server;
/** Any free one at first, and then the same again, so that the page finds it. */
let port = process.env.DATABLOCK_PORT ?? '0';
let page;

async function stopServer() {
  if (server?.kill()) await once(server, 'exit');
}

async function restartServer() {
  await stopServer();
  const env = { ...process.env, DATABLOCK_PORT: port };
  server = node([inRoot('bin/datablock.js'), ...process.argv.slice(2)], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  server.on('exit', (code) => code && console.error('The server has ended. It starts again on a change.'));
  createInterface(server.stdout).on('line', (line) => {
    if (!URL.canParse(line)) return console.log(line);
    port = new URL(line).port;
    if (page) console.error('The server has restarted.');
    page ??= servePage(line);
  });
}

async function servePage(target) {
  const vite = await createServer({
    configFile: inRoot('apps/client/vite.config.ts'),
    server: { host: '127.0.0.1', proxy: { [ROUTES]: { target, ws: true } } },
    clearScreen: false,
  });
  vite.watcher.add(inRoot('proto'));
  vite.watcher.on('change', (path) => path.endsWith('.proto') && node([inRoot('scripts/generate-proto.js')]));
  await vite.listen();
  console.log(vite.resolvedUrls.local[0]);
}

const restart = {
  name: 'restart',
  setup: (bundler) => bundler.onEnd(({ errors }) => (errors.length > 0 ? undefined : restartServer())),
};
process.on('exit', () => server?.kill());
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => void stopServer().then(() => process.exit()));
await (await context({ ...SERVER_BUNDLE, plugins: [restart] })).watch();
