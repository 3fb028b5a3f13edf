import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SHARED } from '../scripts/shared-folder.js';

test('files in the shapes that others publish are read rightly', () => {
  const { status, stdout } = spawnSync(process.execPath, [join(SHARED, 'cases', 'check.mjs')], { encoding: 'utf8' });
  expect(stdout.split('\n').filter((line) => line.startsWith('MISS'))).toEqual([]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/[1-9]\d* passed, 0 failed/)]);
});
