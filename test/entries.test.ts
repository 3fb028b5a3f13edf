import { build } from 'esbuild';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ROOT } from '../scripts/root.js';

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
