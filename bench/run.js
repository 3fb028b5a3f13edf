// Runs every bench/*.bench.ts but the hour-long soak, or those whose names are given, each in a process of its own.
// Exits with 1 if a bar is missed.
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const SUFFIX = '.bench.ts';

/** The code is measured bundled, as it ships, and each source file keeps its own idea of where it is. */
const keepUrls = {
  name: 'keep-urls',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.[jt]s$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path).href)),
      loader: 'ts',
    })),
};

const all = readdirSync(join(ROOT, 'bench')).flatMap((file) =>
  file.endsWith(SUFFIX) ? [file.slice(0, -SUFFIX.length)] : [],
);
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}": choose from ${all.join(', ')}.`);
  process.exit(2);
}

const { dependencies, devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
console.log(`Node ${process.version} on ${cpus().length} x ${cpus()[0].model}`);
const failed = [];
for (const name of asked.length > 0 ? asked : all.filter((name) => name !== 'soak')) {
  const outfile = join(ROOT, 'dist/bench', `${name}.js`);
  await build({
    entryPoints: [join(ROOT, 'bench', name + SUFFIX)],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    external: Object.keys({ ...dependencies, ...devDependencies }),
    plugins: [keepUrls],
  });
  console.log(`\n# ${name}`);
  if (spawnSync(process.execPath, ['--expose-gc', outfile], { cwd: ROOT, stdio: 'inherit' }).status !== 0)
    failed.push(name);
}
console.log(failed.length > 0 ? `\nMissed or failed: ${failed.join(', ')}` : '\nEvery bar holds.');
process.exitCode = failed.length > 0 ? 1 : 0;
