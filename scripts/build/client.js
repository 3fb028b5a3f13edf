// The page, with the licences of what is bundled into it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { MAP_SOURCES } from '../map-data/source.js';
import { inRoot } from '../root.js';
import { licensesOf } from './licenses.js';

const SOURCE = inRoot('apps/client');
const COMPRESSIBLE = /\.(html|js|css|json|svg)$/;

export default async function buildClient() {
  const outDir = inRoot('dist/client');
  const bundled = new Set(MAP_SOURCES.map((name) => inRoot('node_modules', name)));
  // Vite's own list of licences leaves out the workers, each of which is a build of its own.
  const noteBundled = () => ({
    name: 'note-bundled',
    generateBundle(_, outputs) {
      for (const { moduleIds, originalFileNames } of Object.values(outputs))
        for (const file of moduleIds ?? originalFileNames) bundled.add(resolve(SOURCE, file.replace(/^\0/, '')));
    },
  });
  await build({
    configFile: join(SOURCE, 'vite.config.ts'),
    plugins: [noteBundled()],
    worker: { plugins: () => [noteBundled()] },
    build: { outDir },
    logLevel: 'warn',
  });
  writeFileSync(join(outDir, 'licenses.txt'), licensesOf(bundled));

  // The server sends these in place of the originals, so that it never compresses while it plans.
  // To keep the tarball small, package.json takes only those of the page's code and first map.
  for (const name of readdirSync(outDir, { recursive: true }).filter((name) => COMPRESSIBLE.test(name)))
    writeFileSync(join(outDir, `${name}.gz`), gzipSync(readFileSync(join(outDir, name)), { level: 9 }));
}
