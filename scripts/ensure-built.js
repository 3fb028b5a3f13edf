// Installs and builds whatever is missing or out of date. It runs on a fresh clone, so it imports only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import '../bin/check-node.js';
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

/** Shows the command's output only if it fails. */
function run(doing, command, args, options) {
  console.error(`${doing}...`);
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd: ROOT, maxBuffer: Infinity, ...options });
  if (status === 0) return;
  console.error(`${error?.message ?? `${stdout}${stderr}`}\n${doing} failed.`);
  process.exit(1);
}

const needsBuild = changed(BUILT_STAMP) < Math.max(...INPUTS.map((input) => changed(inRoot(input))));
const isInstalled = changed(inRoot('node_modules/.package-lock.json')) >= changed(inRoot('package-lock.json'));
const hasBuildTools = existsSync(inRoot('node_modules/vite'));

if (!isInstalled || (needsBuild && !hasBuildTools)) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !GLOBAL_SETTINGS.test(name)));
  // Without scripts, because `prepare` leads here. Through a shell, because on Windows npm is a batch file.
  const install = 'npm ci --include=dev --ignore-scripts --no-dry-run --no-audit --no-fund';
  run('Installing dependencies', install, [], { shell: true, env });
}
if (needsBuild) run('Building', process.execPath, [inRoot('scripts/build.js')]);
