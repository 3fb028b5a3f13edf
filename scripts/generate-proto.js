// Turns each .proto file into static code, which needs no eval and so runs under a strict Content-Security-Policy.
import { mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import pbjs from 'protobufjs-cli/pbjs.js';

const FOLDER = fileURLToPath(new URL('../proto/', import.meta.url));
const FLAGS = '-t static-module -w esm --dts --no-create --no-verify --no-delimited --no-typeurl --no-service';

mkdirSync(join(FOLDER, 'generated'), { recursive: true });
for (const file of readdirSync(FOLDER).filter((name) => name.endsWith('.proto'))) {
  const name = basename(file, '.proto');
  const out = join(FOLDER, 'generated', `${name}.js`);
  await promisify(pbjs.main)([...FLAGS.split(' '), '--root', name, '--out', out, join(FOLDER, file)]);
}
