import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const inRoot = (...parts) => join(ROOT, ...parts);

/** Marks a whole build that finished. */
export const BUILT_STAMP = inRoot('dist/.built');
