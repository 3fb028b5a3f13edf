import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inRoot } from '../root.js';

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;
const NOTICE = /^(licen[cs]e|copying|notice)/i;
const RULE = `\n\n${'-'.repeat(80)}\n\n`;

const read = (...path) => readFileSync(join(...path), 'utf8').trim();

function noticeOf(folder) {
  const { name, version, license, author, repository } = JSON.parse(read(folder, 'package.json'));
  const texts = readdirSync(folder).flatMap((file) => (NOTICE.test(file) ? read(folder, file) : []));
  if (!license && texts.length === 0) throw new Error(`${name} is bundled, and names no licence`);
  const bare = ['The package has no licence file.', author?.name ?? author, repository?.url ?? repository]
    .filter(Boolean)
    .join('\n');
  return [`${name} ${version}${license ? ` (${license})` : ''}`, ...(texts.length > 0 ? texts : [bare])].join('\n\n');
}

/** Our licence and credits, then the notice of each package that one of `files` is in. */
export function licensesOf(files) {
  const folders = [...files].flatMap((file) => PACKAGE_FOLDER.exec(file)?.[0] ?? []);
  const notices = new Set([...new Set(folders)].map(noticeOf));
  return `${[read(inRoot('LICENSE')), read(inRoot('CREDITS.md')), ...[...notices].sort()].join(RULE)}\n`;
}
