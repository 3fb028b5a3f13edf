#!/usr/bin/env node
import './check-node.js';
import { existsSync } from 'fs';

const cli = new URL('../dist/server/cli.js', import.meta.url);

// npm runs a script in the package's root, but the user's paths start where they typed `npm start`.
const { npm_lifecycle_event: script, npm_package_name: name, INIT_CWD } = process.env;
if (name === 'datablock' && (script === 'start' || script === 'dev') && INIT_CWD) process.chdir(INIT_CWD);

if (existsSync(cli)) {
  import(cli.href);
} else {
  console.error('datablock: this checkout is not built yet: run "npm start", or "npm ci" and "npm run build"');
  process.exitCode = 1;
}
