// The command line and its workers, with the licences of what is bundled into them. Every thread loads its code afresh,
// and a few bundles load in under half the time of the packages' many files.
import { build } from 'esbuild';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inRoot, ROOT } from '../root.js';
import { licensesOf } from './licenses.js';

const { dependencies } = JSON.parse(readFileSync(inRoot('package.json'), 'utf8'));

export const SERVER_BUNDLE = {
  absWorkingDir: ROOT,
  entryPoints: {
    cli: 'apps/server/src/cli/main.ts',
    'traffic-worker': 'apps/server/src/traffic/worker.ts',
    'session-worker': 'apps/server/src/workers/worker.ts',
  },
  outdir: inRoot('dist/server'),
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  // ws asks for the last two, and does without them.
  external: [...Object.keys(dependencies), 'bufferutil', 'utf-8-validate'],
  // Where a package offers modules, they are taken in place of its CommonJS, so that unused code is left out.
  mainFields: ['module', 'main'],
  alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  logLevel: 'warning',
};

export default async function buildServer() {
  rmSync(SERVER_BUNDLE.outdir, { recursive: true, force: true });
  const { metafile } = await build({ ...SERVER_BUNDLE, metafile: true });
  const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
  writeFileSync(join(SERVER_BUNDLE.outdir, 'licenses.txt'), licensesOf(bundled.map((path) => inRoot(path))));
}
