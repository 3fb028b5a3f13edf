// Installs datablock outside the checkout, as a user would, and tries it.
// Its arguments are the ways to install: tarball (the default), tarball-global, git and git-global. Git takes HEAD.
import assert from 'node:assert/strict';
import { execFileSync, execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { connectViewer } from '../apps/server/src/testing/viewer.ts';
import { callsigns, csvOf, flightsAround } from '../e2e/testing/flights.ts';
import { checkExamples } from './check-package/examples.js';
import { inRoot, ROOT } from './root.js';

const WAYS = ['tarball', 'tarball-global', 'git', 'git-global'];
const MAX_TARBALL_BYTES = 8_000_000;
/** Only catches hangs. */
const PATIENCE_MS = 60_000;

const TYPED_USE = `import { labelTimeline } from 'datablock';
import { createLabeler } from 'datablock/labeler';
import { PlannedLabels } from 'datablock/maplibre';

const { value } = await labelTimeline({ labels: [{ presence: [[0, 10]] }], conflicts: [] }, { model: 'AM1', method: 'ilp' });
export const seconds: number = value;
// @ts-expect-error There is no such model.
await labelTimeline({ labels: [], conflicts: [] }, { model: 'AM4', method: 'ilp' });
export const left: number | undefined = createLabeler({ width: 9, height: 9 }).place(0, [])[0]?.left;
export const control = new PlannedLabels({ getText: ({ id }) => String(id) });
`;

const manifest = JSON.parse(readFileSync(inRoot('package.json'), 'utf8'));
const node = (args, cwd) => execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
const npm = (args, cwd) => node([process.env.npm_execpath, ...args], cwd);
const TSC = [inRoot('node_modules/typescript/bin/tsc'), 'typed.mts', '--noEmit', '--strict', '--target', 'es2022'];
const typeCheck = (cwd, flags) => node([...TSC, ...flags], cwd);

function pack(folder) {
  npm(['pack', '--pack-destination', folder], ROOT);
  const tarball = join(folder, `${manifest.name}-${manifest.version}.tgz`);
  const { size } = statSync(tarball);
  console.log(`  the tarball has ${(size / 1e6).toFixed(2)} MB`);
  assert(size < MAX_TARBALL_BYTES, 'The tarball is too large');
  return tarball;
}

/** Gives what was installed, the node_modules that it went into, and the folder of its command. */
function install(way, folder) {
  const from = way.startsWith('git') ? `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}` : pack(folder);
  const prefix = join(folder, 'a user');
  const isGlobal = way.endsWith('global');
  const where = ['--prefix', prefix, ...(isGlobal ? ['--global'] : [])];
  mkdirSync(prefix);
  npm(['install', from, ...where, '--prefer-offline', '--no-audit', '--no-fund'], folder);
  const modules = npm(['root', ...where], folder);
  const globalBin = process.platform === 'win32' ? prefix : join(prefix, 'bin');
  return { from, modules, bin: isGlobal ? globalBin : join(modules, '.bin') };
}

function checkContents(modules) {
  const packages = readdirSync(modules, { recursive: true })
    .filter((path) => basename(path) === 'package.json')
    .map((path) => JSON.parse(readFileSync(join(modules, path), 'utf8')).name);
  // A dependency may ask for Node's types.
  const tools = packages.filter((name) => name in manifest.devDependencies && name !== '@types/node');
  assert.deepEqual(tools, [], 'Development packages were installed');
  for (const file of ['LICENSE', 'CREDITS.md', 'proto/wire.proto']) statSync(join(modules, 'datablock', file));
}

async function until(what, test) {
  for (const start = Date.now(); !test(); await sleep(100)) assert(Date.now() - start < PATIENCE_MS, `No ${what}`);
}

/** The page is served, and a viewer gets labels, which only a worker plans. */
async function checkDisplay(cli, args, cwd) {
  const server = spawn(process.execPath, [cli, ...args, '--port', '0'], { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(server, 'exit');
  try {
    const [url] = await once(createInterface(server.stdout), 'line', { signal: AbortSignal.timeout(PATIENCE_MS) });
    const html = await (await fetch(url)).text();
    const assets = [...html.matchAll(/"(\.\/assets\/[^"]+)"/g)].map(([, path]) => path);
    assert(assets.length > 0, `The page is not served: ${html}`);
    for (const path of [...assets, 'licenses.txt']) {
      const answer = await fetch(new URL(path, url));
      assert(answer.ok && (await answer.text()), `${path} is not served`);
    }
    const viewer = await connectViewer(url);
    await until('traffic', () => viewer.status()?.bounds.length);
    viewer.configure();
    await until('labels', () => viewer.frame()?.targets.some(({ label }) => label));
    viewer.close();
  } finally {
    server.kill();
    await exited;
  }
}

async function checkCommands({ modules, bin }, cwd) {
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
  assert.equal(execSync('datablock --version', { cwd, env, encoding: 'utf8' }).trim(), manifest.version);

  const cli = join(modules, 'datablock', manifest.bin.datablock);
  await checkDisplay(cli, [], cwd);
  writeFileSync(join(cwd, 'tracks.csv'), csvOf(flightsAround([0, 50], callsigns(20))));
  // By way of a recording, whose compressor is WebAssembly.
  node([cli, 'convert', 'tracks.csv', '--to', 'mcap', '-o', 'tracks.mcap'], cwd);
  await checkDisplay(cli, ['replay', 'tracks.mcap'], cwd);
}

function checkLibrary(cwd) {
  const example = 'label-timeline.js';
  cpSync(inRoot('examples', example), join(cwd, 'example.mjs'));
  assert.equal(node(['example.mjs'], cwd), node([inRoot('examples', example)], ROOT));
  writeFileSync(join(cwd, 'typed.mts'), TYPED_USE);
  for (const module of ['nodenext', 'preserve']) typeCheck(cwd, ['--module', module]);
}

const ways = process.argv.length > 2 ? process.argv.slice(2) : [WAYS[0]];
if (!process.env.npm_execpath || !ways.every((way) => WAYS.includes(way))) {
  console.error(`Call it as: npm run check:package -- [${WAYS.join('] [')}]`);
  process.exit(2);
}
for (const way of ways) {
  console.log(`Installing: ${way}`);
  const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
  try {
    const installed = install(way, folder);
    checkContents(installed.modules);
    await checkCommands(installed, folder);
    checkLibrary(dirname(installed.modules));
    console.log('  it serves the simulator, replays a file, and the library runs and type-checks');
    if (way === 'tarball') await checkExamples(installed.from, folder, { npm, typeCheck });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
