// Runs the tests that read real recordings, which are kept beside the checkout and never in it.
import { existsSync } from 'node:fs';
import { startVitest } from 'vitest/node';
import { SHARED } from './shared-folder.js';

if (existsSync(SHARED)) await startVitest('test', process.argv.slice(2), { run: true, project: ['real'] });
else console.log('check:real checked nothing: the folder of real recordings, ../shared, is absent.');
