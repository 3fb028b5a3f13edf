import { build } from 'esbuild';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ROOT } from '../scripts/root.js';
import { readRepoFile } from './testing/manual.ts';

/** Bundles an entry as a user's bundler would, but leaves other packages out, so that its imports can be seen. */
async function bundle(entry) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [`dist/library/${entry}.js`],
    bundle: true,
    minify: true,
    format: 'esm',
    packages: 'external',
    write: false,
    metafile: true,
  });
  const [{ imports }] = Object.values(metafile.outputs);
  return { code: outputFiles[0].text, imports: [...new Set(imports.map(({ path }) => path))].sort() };
}

test('datablock/labeler has under 20 kB minified and gzipped, and imports nothing', async () => {
  const { code, imports } = await bundle('labeler');
  expect(gzipSync(code).length).toBeLessThan(20_000);
  expect(imports).toEqual([]);
  expect(code).not.toMatch(/WebAssembly|Worker|\bdocument\b/);
});

test.for([
  ['deck', ['@deck.gl/core', '@luma.gl/engine']],
  ['maplibre', []],
])('datablock/%s imports only its optional peers, and has no solver or worker', async ([entry, peers]) => {
  const { code, imports } = await bundle(entry);
  expect(imports).toEqual(peers);
  const { peerDependenciesMeta } = JSON.parse(readRepoFile('package.json'));
  for (const peer of peers) expect(peerDependenciesMeta[peer]).toEqual({ optional: true });
  expect(code).not.toMatch(/WebAssembly|Worker/);
  expect(gzipSync(code).length).toBeLessThan(30_000);
});
