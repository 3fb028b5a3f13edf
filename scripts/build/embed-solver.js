// An esbuild plugin that puts HiGHS into the library, as a chunk that loads on first use. As it is published, it asks
// for Node's modules and for a file beside it, so that every user's bundler would need settings of its own.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';

const pathOf = (name) => fileURLToPath(import.meta.resolve(name));

const LOADER = `
  import load from 'highs:loader';
  import packed from 'highs:wasm';
  export default async function () {
    const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
    const module = await WebAssembly.compile(await new Response(unpacked).arrayBuffer());
    // The loader ignores the wasmBinary that its manual offers.
    return new Promise((resolve, reject) => {
      const instantiateWasm = (imports, done) => WebAssembly.instantiate(module, imports).then(done, reject);
      load({ instantiateWasm }).then(resolve, reject);
    });
  }`;

/** Given its bytes, the solver needs neither files nor its own address, so it is told that this is not Node. */
const withoutPlatform = (source) =>
  source
    .replaceAll('globalThis.process', 'undefined')
    .replaceAll('import("node:module")', 'undefined')
    .replaceAll('import.meta.url', '""');

const MODULES = {
  highs: () => ({ contents: LOADER }),
  'highs:loader': () => ({ contents: withoutPlatform(readFileSync(pathOf('highs'), 'utf8')) }),
  'highs:wasm': () => ({ contents: gzipSync(readFileSync(pathOf('highs/runtime'))), loader: 'binary' }),
};

export const embedSolver = {
  name: 'embed-solver',
  setup(bundler) {
    bundler.onResolve({ filter: /^highs(:|$)/ }, ({ path }) => ({ path, namespace: 'solver' }));
    bundler.onLoad({ filter: /^/, namespace: 'solver' }, ({ path }) => MODULES[path]());
  },
};
