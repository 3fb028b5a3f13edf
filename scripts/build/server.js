// The command line and its worker. Our workspaces are bundled, and the package's dependencies are not.
import { build } from 'esbuild';
import { readFileSync, rmSync } from 'node:fs';
import { inRoot, ROOT } from '../root.js';

const { dependencies } = JSON.parse(readFileSync(inRoot('package.json'), 'utf8'));

export const SERVER_BUNDLE = {
  absWorkingDir: ROOT,
  entryPoints: { cli: 'apps/server/src/cli/main.ts', worker: 'apps/server/src/workers/worker.ts' },
  outdir: inRoot('dist/server'),
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  external: Object.keys(dependencies),
  logLevel: 'warning',
};

export default async function buildServer() {
  rmSync(SERVER_BUNDLE.outdir, { recursive: true, force: true });
  const { metafile } = await build({ ...SERVER_BUNDLE, metafile: true });
  const stray = Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.keys(inputs))
    .find((path) => path.includes('node_modules'));
  if (stray) throw new Error(`The server uses ${stray}: list its package in package.json's dependencies`);
}
