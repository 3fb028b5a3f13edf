import { expect, test } from 'vitest';
import { runCli } from '../testing/cli.ts';
import { temporaryFile, tracksCsv } from '../testing/files.ts';
import { localServer } from '../testing/http.ts';

async function expectOneLine(args, code, cause, env?) {
  const result = await runCli(args, env);
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(/^datablock: .+\n$/) });
  expect(result.stderr).toMatch(cause);
}

test('a missing file', () => expectOneLine(['replay', 'no-such-file.csv'], 1, 'no-such-file.csv'));

test('a file that is not tracks', () =>
  expectOneLine(['label', temporaryFile('soup.csv', 'vegetable,grams\nleek,200\n')], 1, 'soup.csv'));

test('a port in use', async () => {
  const { port } = await localServer();
  await expectOneLine([`--port=${port}`], 1, `127.0.0.1:${port}: the port is in use`);
});

test('a misspelt flag', () => expectOneLine(['serve', '--prot', '1'], 2, /--prot.*Did you mean --port/));

test('a source that is none', () => expectOneLine(['serve', 'gopher://localhost'], 2, 'gopher'));

test('an exposed server with no token', () => expectOneLine(['--host', '0.0.0.0'], 2, /--token.*--public/));

test('a bad variable', () => expectOneLine([], 2, /DATABLOCK_PORT.*0 to 65535/, { DATABLOCK_PORT: 'http' }));

test('a start after the end', () =>
  expectOneLine(['replay', temporaryFile('a.csv', tracksCsv()), '--from', '2025-01-01'], 2, '2024-05-01T12:10:00Z'));

test('help is a result', async () => {
  expect(await runCli(['--help'])).toEqual({ code: 0, stdout: expect.stringContaining('replay'), stderr: '' });
});
