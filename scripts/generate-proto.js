// Turns each .proto file into static code, which needs no eval and so runs under a strict Content-Security-Policy.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import protobuf from 'protobufjs';
import pbjs from 'protobufjs-cli/pbjs.js';
import descriptor from 'protobufjs/ext/descriptor/index.js';

const FOLDER = fileURLToPath(new URL('../proto/', import.meta.url));
const FLAGS = '-t static-module -w esm --dts --no-create --no-verify --no-delimited --no-typeurl --no-service';

mkdirSync(join(FOLDER, 'generated'), { recursive: true });
for (const file of readdirSync(FOLDER).filter((name) => name.endsWith('.proto'))) {
  const name = basename(file, '.proto');
  const out = join(FOLDER, 'generated', `${name}.js`);
  await promisify(pbjs.main)([...FLAGS.split(' '), '--root', name, '--out', out, join(FOLDER, file)]);
}

// An MCAP file carries its own schema, as a FileDescriptorSet.
const root = new protobuf.Root().loadSync(join(FOLDER, 'recording.proto'), { keepCase: true });
const schema = descriptor.FileDescriptorSet.encode(root.resolveAll().toDescriptor('proto3')).finish();
writeFileSync(join(FOLDER, 'generated/recording-schema.js'), `export const SCHEMA = [${schema.join()}];\n`);
writeFileSync(join(FOLDER, 'generated/recording-schema.d.ts'), 'export const SCHEMA: number[];\n');
