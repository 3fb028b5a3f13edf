// Builds the package's public entry and its types into dist/library.
import { build } from 'esbuild';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const inRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const [ENTRY, OUT] = [inRoot('packages/core/src/library.ts'), inRoot('dist/library')];

export async function library() {
  rmSync(OUT, { recursive: true, force: true });
  await build({
    entryPoints: [ENTRY],
    outdir: OUT,
    bundle: true,
    format: 'esm',
    target: 'es2023',
    packages: 'external',
    logLevel: 'warning',
  });

  const { config } = ts.readConfigFile(inRoot('tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, inRoot(''));
  const emit = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
  const program = ts.createProgram([ENTRY], { ...options, ...emit, rootDir: inRoot('packages/core/src'), outDir: OUT });
  if (program.emit().emitSkipped) throw new Error("The library's types could not be written");
}
