import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SHARED } from '../../../../scripts/shared-folder.js';
import { runCli } from '../testing/cli.ts';
import { DataFolder, unpackedText } from './data-folder.ts';
import { dataFolder, localMirror, TABLES } from './testing/tables.ts';

test('the real tables come whole from a mirror, and name real aircraft', async () => {
  const fileOf = (name) => join(SHARED, 'reference', `${name}.csv${/runways|navaids/.test(name) ? '.gz' : ''}`);
  const tables = Object.fromEntries(
    Object.keys(TABLES).map((name) => [name, unpackedText(readFileSync(fileOf(name)))]),
  );
  const folder = dataFolder({});
  const { code, stderr } = await runCli(['download', '--data', folder, '--mirror', (await localMirror(tables)).url]);
  expect(code, stderr).toBe(0);
  const rowsOf = (text) => text.trim().split(/\r?\n/).sort().join('\n');
  for (const [name, text] of Object.entries(tables))
    expect(rowsOf(readFileSync(join(folder, `${name}.csv`), 'utf8')) === rowsOf(text), name).toBe(true);

  const lookUp = await new DataFolder(folder, expect.unreachable).lookUp();
  const about = (id, name?, type?) => lookUp({ id, kind: 'aircraft', name, type });
  expect(about('4ca2d6', 'RYR12', 'B738')).toMatchObject({
    country: 'IE',
    operator: 'Ryanair',
    model: 'Boeing 737-800',
  });
  expect(about('ae093a')).toMatchObject({ country: 'US', military: true });
  expect(about('43c001', 'A', 'C172')).toMatchObject({ country: 'GB', military: true, model: 'Cessna 172' });
});
