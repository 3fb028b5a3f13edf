// Checks that what users made with a release still works with this checkout: see test/release. The argument is the
// folder of a built release. Without one, each release is built from this repository's history.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { inRoot, ROOT } from './root.js';

/** Each release adds its commit here. */
const RELEASES = ['0b414c5'];

function check(folder) {
  const args = [inRoot('node_modules/vitest/vitest.mjs'), 'run', '--project', 'release'];
  const env = { ...process.env, RELEASE_FOLDER: folder };
  if (spawnSync(process.execPath, args, { cwd: ROOT, env, stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}

function buildAndCheck(commit) {
  if (spawnSync('git', ['cat-file', '-e', commit], { cwd: ROOT }).status !== 0)
    refuse(`the commit ${commit} is not in this clone. Run "git fetch --unshallow", or name a built release's folder.`);
  const folder = mkdtempSync(join(tmpdir(), `datablock-${commit}-`));
  const run = (command, ...args) => execFileSync(command, args, { cwd: folder, stdio: 'inherit' });
  try {
    run('git', 'clone', '--quiet', '--shared', '--no-checkout', ROOT, '.');
    run('git', 'checkout', '--quiet', '--detach', commit);
    run(process.execPath, 'scripts/ensure-built.js');
    check(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function refuse(cause) {
  console.error(`check:release: ${cause}`);
  process.exit(2);
}

const given = process.argv[2] && resolve(process.env.INIT_CWD ?? '', process.argv[2]);
if (!given) RELEASES.forEach(buildAndCheck);
else if (existsSync(join(given, 'dist/server'))) check(given);
else refuse(`${given} is not a built checkout of datablock.`);
