import { execFileSync } from 'node:child_process';
import { expect, test, vi } from 'vitest';
import { describeWithNats } from '../../apps/server/src/testing/nats.ts';
import { ROOT } from '../../scripts/root.js';
import { blocksIn, spansIn, wordsOf } from './manual.ts';
import { checkSource, Shell } from './shell.ts';

vi.stubEnv('AISSTREAM_API_KEY', 'never-sent');

/** Runs the examples on some pages of a manual against this checkout's build. */
export function testExamples(pages: string[]) {
  const linesOf = (code) =>
    code
      .replaceAll('\\\n', '')
      .split('\n')
      .map(wordsOf)
      .filter((words) => words.length > 0);
  const blocks = (language) => pages.flatMap((page) => blocksIn(page, language).map((code) => ({ page, code })));
  // In a sentence, only a line with a source is whole. Others just name a command.
  const inline = pages.flatMap((page) =>
    spansIn(page).flatMap((code) => (/^datablock (serve )?"?[\w.+-]+:/.test(code) ? { page, code } : [])),
  );
  const isOneSource = ({ code }) => wordsOf(code).length === 2;
  const scripts = [...blocks('sh'), ...inline.filter((example) => !isOneSource(example))];

  const runEach = (examples) =>
    test.for(examples)('$page: $code', async ({ code }) => {
      const shell = new Shell();
      for (const words of linesOf(code)) await shell.run(words);
    });
  runEach(scripts.filter(({ code }) => !code.includes('--nats')));
  describeWithNats("the manual's examples with --nats", () => {
    runEach(scripts.filter(({ code }) => code.includes('--nats')));
  });

  test('each source is one that datablock takes', () => {
    const sources = inline.filter(isOneSource).map(({ code }) => wordsOf(code)[1]);
    expect(sources.length).toBeGreaterThan(10);
    for (const source of sources) expect(() => checkSource(source), source).not.toThrow();
  });

  test.for(blocks('js'))('$page: JavaScript %# prints what its last comments say', ({ code }) => {
    const said = /(^\/\/ .*\n)*$(?![^])/m.exec(code)[0].replaceAll(/^\/\/ /gm, '');
    const options = { cwd: ROOT, input: code, encoding: 'utf8' } as const;
    expect(execFileSync(process.execPath, ['--input-type=module'], options)).toBe(said);
  });
}
