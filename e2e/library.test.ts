import { build as esbuild } from 'esbuild';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { build as vite } from 'vite';
import { expect, test } from 'vitest';
import { temporaryFile } from '../apps/server/src/testing/files.ts';
import { localServer } from '../apps/server/src/testing/http.ts';
import { describeInBrowser, openPage } from './testing/browser.ts';

const ROOT = new URL('..', import.meta.url);
const { exports } = JSON.parse(readFileSync(new URL('package.json', ROOT), 'utf8'));
const alias = { datablock: fileURLToPath(new URL(exports['.'].default, ROOT)) };

/** A page that notes under its name what an exact method finds. */
const scriptOf = (name) => `
  import { labelTimeline } from 'datablock';
  const labels = [{ presence: [[0, 10]], weight: 5 }, { presence: [[0, 10]] }];
  const timeline = { labels, conflicts: [{ between: [0, 1], during: [2, 4] }] };
  window.${name} = labelTimeline(timeline, { model: 'AM3', method: 'ilp' });`;

describeInBrowser('the library', () => {
  test('solves exactly in a bundle that vite or esbuild has made with no settings for it', async () => {
    const html = `<link rel="icon" href="data:,"><script type="module">${scriptOf('byVite')}</script>`;
    const root = dirname(temporaryFile('index.html', html));
    const site = join(root, 'dist');
    await vite({ root, resolve: { alias }, build: { reportCompressedSize: false }, logLevel: 'error' });
    const stdin = { contents: scriptOf('byEsbuild'), resolveDir: root };
    expect((await esbuild({ stdin, alias, bundle: true, outfile: join(site, 'other.js') })).warnings).toEqual([]);

    const page = await openPage((await localServer(sirv(site))).url);
    await page.addScriptTag({ url: 'other.js' });
    const solved = await page.evaluate(() => Promise.all([window.byVite, window.byEsbuild]));
    expect(solved.map(({ value }) => value)).toEqual([56, 56]);
  });
});
