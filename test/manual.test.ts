import { BUILT_IN_FIELDS, SYMBOL_NAMES, dataBlockLines, DEFAULT_SETTINGS, FOOT, KNOT } from '@datablock/core';
import { checkProfile } from '@datablock/core/profile-schema';
import { existsSync, readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inRoot } from '../scripts/root.js';
import { COMMAND_FLAGS } from './testing/commands.ts';
import { testExamples } from './testing/examples.ts';
import { blocksIn, PAGES, proseOf, readRepoFile, spansIn } from './testing/manual.ts';

describe('the examples', () => testExamples(PAGES));

describe('the references', () => {
  const anchorsOf = (page) =>
    [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

  test.for(PAGES)('%s links only to files and headings that exist', (page) => {
    const broken = [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
      const file = path ? posix.join(posix.dirname(page), path) : page;
      return !existsSync(inRoot(file)) || (anchor && !anchorsOf(file).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  test.for(PAGES)('%s names only paths and scripts that exist', (page) => {
    const { scripts } = JSON.parse(readRepoFile('package.json'));
    const broken = spansIn(page).filter((code) => {
      const [, script] = /^npm run ([\w:]+)/.exec(code) ?? [];
      const isPath = /^(apps|packages|proto|scripts|bench|e2e|test|examples|docs)\/[\w./-]*$/.test(code);
      return script ? !(script in scripts) : isPath && !existsSync(inRoot(code));
    });
    expect(broken).toEqual([]);
  });

  test('the README leads to every page', () => {
    expect(PAGES.slice(1).filter((page) => !readRepoFile('README.md').includes(`](${page})`))).toEqual([]);
  });
});

describe('docs/commands.md', () => {
  const text = proseOf('docs/commands.md');

  test.for(Object.keys(COMMAND_FLAGS))('has each flag of %s, with its variable, choices and default', (command) => {
    // A section's heading names the commands that take its flags.
    const sections = text.split(/^(?=## )/m).filter((section) => section.split('\n')[0].includes(`\`${command}\``));
    const rows = sections.flatMap((section) => section.match(/^\| `-.*/gm) ?? []);
    const documented = rows.map((row) => {
      const [usage, variable, byDefault, meaning] = row.split(/ *\| */).slice(1);
      const plain = (cell) => cell.replaceAll('`', '');
      return { name: /--[\w-]+/.exec(usage)[0], variable: plain(variable), byDefault: plain(byDefault), meaning };
    });
    expect(documented.map(({ name }) => name).sort()).toEqual(COMMAND_FLAGS[command].map(({ name }) => name).sort());
    for (const flag of COMMAND_FLAGS[command]) {
      const { variable, byDefault, meaning } = documented.find(({ name }) => name === flag.name);
      expect(variable).toBe(flag.variable);
      if (flag.default) expect(byDefault, flag.name).toBe(flag.default);
      // The formats have a table of their own.
      const choices = flag.name === '--format' ? readRepoFile('docs/files.md') : meaning;
      for (const choice of flag.choices ?? [])
        expect(choices.includes(`\`${choice}\``), `${flag.name} ${choice}`).toBe(true);
    }
  });

  test('has each other variable that the server reads', () => {
    const bundle = readdirSync(inRoot('dist/server')).map((name) => readRepoFile(`dist/server/${name}`));
    // The bundler puts each file's path above its code.
    const own = bundle
      .join('\n')
      .split(/^(?=\/\/ \S+\.\w+$)/m)
      .filter((code) => !code.startsWith('// node_modules/'));
    const variables = [...own.join().matchAll(/(?:secret\("|process\.env\.)([A-Z_]+)/g)].map(([, name]) => name);
    const documented = [...text.split('## Other variables')[1].matchAll(/`([A-Z_]+)`/g)].map(([, name]) => name);
    expect(new Set(documented)).toEqual(new Set(variables));
  });
});

describe('docs/profile.md', () => {
  test('has only valid profiles', () => {
    const problems = blocksIn('docs/profile.md', 'json').map((code) => checkProfile(JSON.parse(code)).problem);
    expect(new Set(problems)).toEqual(new Set([undefined]));
  });

  test('shows what each line gives, and names every built-in field and symbol', () => {
    const rows = [...proseOf('docs/profile.md').matchAll(/^\| `(\[?\{.*?)` +\| `(.*?)` +\|/gm)];
    expect(rows.length).toBeGreaterThan(10);
    const identity = { id: '1', kind: 'aircraft', name: 'KLM12', type: 'A320', own: { cleared: 80 } };
    const state = { altitude: 35_000 * FOOT, verticalRate: -8, speed: 450 * KNOT };
    for (const [, line, shown] of rows) {
      const rules = [{ lines: [line.replaceAll('\\|', '|')] }];
      expect(dataBlockLines(identity, state, { ...DEFAULT_SETTINGS.style, rules })).toEqual([shown]);
    }
    expect(spansIn('docs/profile.md')).toEqual(expect.arrayContaining([...BUILT_IN_FIELDS, ...SYMBOL_NAMES]));
  });
});
