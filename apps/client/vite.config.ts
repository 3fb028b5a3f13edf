import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: here('.'),
  // Relative addresses let a proxy serve the page under any path.
  base: './',
  // The worker that plays a file loads its Parquet reader on demand, which takes modules.
  worker: { format: 'es' },
  resolve: { alias: { hysnappy: here('src/files/snappy.ts') } },
  build: {
    outDir: here('../../dist/client'),
    emptyOutDir: true,
    // The Content-Security-Policy need not allow data: URLs.
    assetsInlineLimit: 0,
    // deck.gl is most of the page, and nothing can be drawn without it.
    chunkSizeWarningLimit: 1500,
    reportCompressedSize: false,
  },
});
