// Builds dist/. With `server`, `client` or `library` as its argument, only that part.
import { rmSync, writeFileSync } from 'node:fs';
import { BUILT_STAMP } from './root.js';

const PARTS = ['server', 'client', 'library'];

const only = process.argv[2];
if (only && !PARTS.includes(only)) {
  console.error(`There is no part "${only}" to build: choose from ${PARTS.join(', ')}.`);
  process.exit(2);
}

rmSync(BUILT_STAMP, { force: true });
await import('./generate-proto.js');
await import('./map-data.js');
for (const part of only ? [only] : PARTS) await (await import(`./build/${part}.js`)).default();
if (!only) writeFileSync(BUILT_STAMP, '');
