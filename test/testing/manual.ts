import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { ROOT } from '../../scripts/root.js';

const FENCE = /^```(\w*)\n(.*?)^```$/gms;

export const readRepoFile = (path: string) => readFileSync(resolve(ROOT, path), 'utf8');

export const pagesIn = (checkout: string) => [
  'README.md',
  'CREDITS.md',
  ...readdirSync(resolve(checkout, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
export const PAGES = pagesIn(ROOT);

export const blocksIn = (page: string, language: string) =>
  [...readRepoFile(page).matchAll(FENCE)].flatMap(([, named, code]) => (named === language ? code : []));

export const proseOf = (page: string) => readRepoFile(page).replace(FENCE, '');

/** A span is inline code: the text between backticks, outside the fenced blocks. */
export const spansIn = (page: string) => [...proseOf(page).matchAll(/`([^`]+)`/g)].map(([, code]) => code);

/** A shell line is split into words, without its comment and its quotes. */
export function wordsOf(line: string): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\$\([^)]*\)|\S)+/g) ?? [];
  const comment = words.findIndex((word) => word.startsWith('#'));
  return words.slice(0, comment < 0 ? undefined : comment).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}
