// Installs and builds whatever is missing or out of date. It runs on a fresh clone, so it imports only Node's own modules.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import '../bin/check-node.js';
import { showProgress } from './progress.js';
import { BUILT_STAMP, inRoot, ROOT } from './root.js';

const FOLDERS = ['apps', 'packages', 'proto', 'scripts'];
const INPUTS = [...FOLDERS, 'package.json', 'package-lock.json', 'tsconfig.base.json', 'LICENSE', 'CREDITS.md'];
const NO_INPUT = /^(node_modules|generated|testing|fixtures)$|\.test\./;
/** `npm install -g GIT-URL` hands these down, and with them no build tools would be installed here. */
const GLOBAL_SETTINGS = /^npm_config_(global|location|prefix)$/i;

/** When a file, or anything in a folder, last changed; 0 if it is missing. */
function changed(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  const names = readdirSync(path).filter((name) => !NO_INPUT.test(name));
  return Math.max(0, ...names.map((name) => changed(join(path, name))));
}

/** Shows the command's output only if it fails. `detail` is given its last line of standard output. */
async function run(doing, detail, command, args, options) {
  const child = spawn(command, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'pipe'], ...options });
  let [stdout, stderr] = ['', ''];
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  const end = showProgress(doing, () => detail(stdout.trim().split('\n').at(-1)));
  const [status] = await once(child, 'close').catch((error) => [(stderr += error.message)]);
  end(status === 0 ? 'done' : 'failed');
  if (status === 0) return;
  console.error(`${stdout}${stderr}`.trim());
  process.exit(1);
}

/** npm tells no progress to a pipe, so this counts what it has unpacked. Most optional packages are for other systems. */
function countPackages() {
  const { packages } = JSON.parse(readFileSync(inRoot('package-lock.json'), 'utf8'));
  const wanted = Object.keys(packages).filter((path) => path.includes('node_modules/') && !packages[path].optional);
  return () => `${wanted.filter((path) => existsSync(inRoot(path, 'package.json'))).length} of ${wanted.length}`;
}

const needsBuild = changed(BUILT_STAMP) < Math.max(...INPUTS.map((input) => changed(inRoot(input))));
const isInstalled = changed(inRoot('node_modules/.package-lock.json')) >= changed(inRoot('package-lock.json'));
const hasBuildTools = existsSync(inRoot('node_modules/vite'));

if (!isInstalled || (needsBuild && !hasBuildTools)) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !GLOBAL_SETTINGS.test(name)));
  // Without scripts, because `prepare` leads here. Through a shell, because on Windows npm is a batch file.
  const install = 'npm ci --include=dev --ignore-scripts --no-dry-run --no-audit --no-fund';
  await run('Installing dependencies', countPackages(), install, [], { shell: true, env });
}
if (needsBuild) await run('Building', (step) => step || 'starting', process.execPath, [inRoot('scripts/build.js')]);
