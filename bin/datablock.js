#!/usr/bin/env node
import './check-node.js';
import { existsSync } from 'fs';

const cli = new URL('../dist/server/cli.js', import.meta.url);

if (existsSync(cli)) {
  import(cli.href);
} else {
  console.error('datablock: this checkout is not built yet: run "npm start", or "npm ci" and "npm run build"');
  process.exitCode = 1;
}
