// Builds dist/. With `server`, `client` or `library` as its argument, only that part.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const DIST = join(ROOT, 'dist');
const COMPRESSIBLE = /\.(html|js|css|json|svg|bin)$/;
/** The best quality, 11, saves a further tenth and takes many times as long. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 6 } };

async function server() {
  const { build } = await import('esbuild');
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const outdir = join(DIST, 'server');
  rmSync(outdir, { recursive: true, force: true });
  await build({
    absWorkingDir: ROOT,
    entryPoints: { cli: 'apps/server/src/cli/main.ts', worker: 'apps/server/src/viewers/pool/worker.ts' },
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    external: Object.keys(dependencies),
    logLevel: 'warning',
  });
}

async function client() {
  const { build } = await import('vite');
  const outDir = join(DIST, 'client');
  await build({
    root: join(ROOT, 'apps/client'),
    configFile: join(ROOT, 'apps/client/vite.config.ts'),
    build: { outDir, emptyOutDir: true, reportCompressedSize: false },
    logLevel: 'warn',
  });
  // The server sends these in place of the originals, so that it never compresses while it plans.
  for (const name of readdirSync(outDir, { recursive: true }).filter((name) => COMPRESSIBLE.test(name))) {
    const bytes = readFileSync(join(outDir, name));
    writeFileSync(join(outDir, `${name}.gz`), gzipSync(bytes));
    writeFileSync(join(outDir, `${name}.br`), brotliCompressSync(bytes, BROTLI));
  }
}

const library = async () => (await import('./build-library.js')).library();

const PARTS = { server, client, library };
const only = process.argv[2];
if (only && !Object.hasOwn(PARTS, only)) {
  console.error(`There is no part "${only}" to build: choose server, client or library.`);
  process.exit(2);
}

// The stamp marks a whole build that finished, for ensure-built.js.
const stamp = join(DIST, '.built');
rmSync(stamp, { force: true });
mkdirSync(DIST, { recursive: true });
for (const script of ['generate-proto.js', 'map-data.js'])
  execFileSync(process.execPath, [join(ROOT, 'scripts', script)], { cwd: ROOT, stdio: 'inherit' });
for (const build of only ? [PARTS[only]] : Object.values(PARTS)) await build();
if (!only) writeFileSync(stamp, '');
