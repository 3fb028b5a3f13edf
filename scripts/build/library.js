// The package's public entries, and their types.
import { build } from 'esbuild';
import { rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { inRoot, ROOT } from '../root.js';
import { embedSolver } from './embed-solver.js';
import { licensesOf } from './licenses.js';

const ENTRY = inRoot('packages/core/src/library.ts');
/** Each of these entries is one file, which imports nothing but deck.gl. Its types are in the files listed after it. */
const STANDALONE = {
  labeler: ['packages/core/src/frame-labeler', 'create-labeler.ts', 'types.ts'],
  deck: ['packages/layers/src/labels', 'planned-label-layer.ts', 'shared-options.ts'],
  maplibre: ['packages/layers/src/labels', 'planned-labels.ts', 'shared-options.ts'],
};
const OUT = inRoot('dist/library');

export default async function buildLibrary() {
  rmSync(OUT, { recursive: true, force: true });
  await build({
    absWorkingDir: ROOT,
    entryPoints: [ENTRY],
    outdir: OUT,
    bundle: true,
    splitting: true,
    plugins: [embedSolver],
    format: 'esm',
    target: 'es2023',
    packages: 'external',
    logLevel: 'warning',
  });
  await build({
    absWorkingDir: ROOT,
    entryPoints: Object.entries(STANDALONE).map(([out, [folder, entry]]) => ({ in: inRoot(folder, entry), out })),
    external: ['@deck.gl/*', '@luma.gl/*'],
    outdir: OUT,
    bundle: true,
    format: 'esm',
    target: 'es2023',
    logLevel: 'warning',
  });
  const bundled = ['highs', 'tinyqueue'].map((name) => inRoot('node_modules', name));
  writeFileSync(join(OUT, 'licenses.txt'), licensesOf(bundled));
  writeTypes([ENTRY], dirname(ENTRY), OUT);
  for (const [name, [folder, ...files]] of Object.entries(STANDALONE))
    writeTypes(
      files.map((file) => inRoot(folder, file)),
      inRoot(folder),
      join(OUT, name),
      { noResolve: true },
    );
}

function writeTypes(files, rootDir, outDir, more) {
  const { config } = ts.readConfigFile(inRoot('tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  const emit = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true, stripInternal: true };
  const program = ts.createProgram(files, { ...options, ...emit, rootDir, outDir, ...more });
  // TypeScript before 5.0 takes no import that ends in .ts.
  const write = (path, text) => ts.sys.writeFile(path, text.replace(/\.ts(?=['"])/g, '.js'));
  if (program.emit(undefined, write).emitSkipped) throw new Error("The library's types could not be written");
}
