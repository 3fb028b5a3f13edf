import { linkSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFile } from '../testing/files.ts';
import { checkOutput, writeOutput } from './write.ts';

test('an input is not replaced under another name, or within its folder', async () => {
  const input = temporaryFile('in.csv', 'kept');
  const alias = join(dirname(input), 'alias.csv');
  linkSync(input, alias);
  await expect(checkOutput(alias, [input])).rejects.toThrow('among the inputs');
  await expect(checkOutput(input, [dirname(input)])).rejects.toThrow('among the inputs');
  await expect(checkOutput(join(dirname(input), 'no', 'out.csv'), [input])).rejects.toThrow('there is no folder');
});

test('a write that fails leaves the old file, and nothing else', async () => {
  const path = temporaryFile('out.csv', 'old');
  function* parts() {
    yield 'x'.repeat(1e5);
    throw new Error('the disk is full');
  }
  await expect(writeOutput(parts(), path)).rejects.toThrow(`${path}: the disk is full`);
  expect([readFileSync(path, 'utf8'), readdirSync(dirname(path))]).toEqual(['old', ['out.csv']]);
  await writeOutput(['n', 'ew'], path);
  expect(readFileSync(path, 'utf8')).toBe('new');
});
