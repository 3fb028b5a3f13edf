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
const steps = [
  ['wire', () => import('./generate-proto.js')],
  ['map', () => import('./map-data.js')],
  ...(only ? [only] : PARTS).map((part) => [part, async () => (await import(`./build/${part}.js`)).default()]),
];
for (const [i, [name, run]] of steps.entries()) {
  console.log(`step ${i + 1} of ${steps.length}, the ${name}`);
  await run();
}
if (!only) writeFileSync(BUILT_STAMP, '');
