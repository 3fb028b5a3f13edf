// Installs and builds whatever is missing or out of date. It runs on a fresh clone, so it imports only Node's own modules.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import '../bin/check-node.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const INPUTS = ['apps', 'packages', 'proto', 'scripts', 'package.json', 'package-lock.json', 'tsconfig.base.json'];
const NO_INPUT = /^(node_modules|generated|testing|fixtures)$|\.test\./;

/** When a file, or anything in a folder, last changed; 0 if it is missing. */
function changed(path) {
  const stats = statSync(join(ROOT, path), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  const names = readdirSync(join(ROOT, path)).filter((name) => !NO_INPUT.test(name));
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

if (changed('node_modules/.package-lock.json') < changed('package-lock.json'))
  // Through a shell, because on Windows npm is a batch file.
  run('Installing dependencies', 'npm ci --include=dev --no-audit --no-fund', [], { shell: true });

if (changed('dist/.built') < Math.max(...INPUTS.map(changed))) run('Building', process.execPath, ['scripts/build.js']);
