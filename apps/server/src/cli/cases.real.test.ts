import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { SHARED } from '../../../../scripts/shared-folder.js';

/** The shared check runs the built command on files that the first release misread or refused. */
test('each of the shared cases is read rightly', { timeout: 300_000 }, () => {
  const cwd = fileURLToPath(new URL('../../../..', import.meta.url));
  const check = join(SHARED, 'cases', 'check.mjs');
  const { status, stdout, stderr } = spawnSync(process.execPath, [check], { cwd, encoding: 'utf8' });
  expect(stdout.split('\n').filter((line) => line.startsWith('MISS'))).toEqual([]);
  expect(stdout, stderr).toMatch(/^[1-9]\d* passed, 0 failed$/m);
  expect(status).toBe(0);
});
