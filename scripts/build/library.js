// The package's public entry, and its types.
import { build } from 'esbuild';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { inRoot, ROOT } from '../root.js';
import { embedSolver } from './embed-solver.js';
import { licensesOf } from './licenses.js';

const ENTRY = inRoot('packages/core/src/library.ts');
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
  writeFileSync(join(OUT, 'licenses.txt'), licensesOf([inRoot('node_modules/highs')]));
  writeTypes();
}

function writeTypes() {
  const { config } = ts.readConfigFile(inRoot('tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  const emit = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
  const program = ts.createProgram([ENTRY], { ...options, ...emit, rootDir: inRoot('packages/core/src'), outDir: OUT });
  // TypeScript before 5.0 takes no import that ends in .ts.
  const write = (path, text) => ts.sys.writeFile(path, text.replace(/\.ts(?=['"])/g, '.js'));
  if (program.emit(undefined, write).emitSkipped) throw new Error("The library's types could not be written");
}
