// Checks two rules that dependency-cruiser and knip cannot state: a folder and one of its own subfolders must not
// import each other, and no two source files may export the same name.
import { cruise } from 'dependency-cruiser';
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path/posix';
import config from '../.dependency-cruiser.js';

const { enhancedResolveOptions, ...options } = config.options;
const { output } = await cruise(['apps', 'packages', 'proto'], options, enhancedResolveOptions);
const modules = output.modules.filter(({ source }) => /^(apps|packages|proto)\/(.*\/)?src\/.*\.tsx?$/.test(source));
const faults = [];

const imports = modules.flatMap(({ source, dependencies }) => dependencies.map(({ resolved }) => [source, resolved]));
// A package's index only lists what others may import, and nothing in the package imports it.
const downward = imports.filter(([from]) => !from.endsWith('/src/index.ts'));
for (const [from, to] of imports) {
  const parent = dirname(to);
  if (!dirname(from).startsWith(`${parent}/`)) continue;
  const child = `${parent}/${from.slice(parent.length + 1).split('/')[0]}/`;
  const back = downward.find(([a, b]) => dirname(a) === parent && b.startsWith(child) && !a.endsWith('/library.ts'));
  if (back) faults.push(`${from} imports ${to}, and ${back[0]} imports ${back[1]}`);
}

const exporters = new Map();
const DECLARATION = /^export (?:async |abstract )*(?:class|interface|type|function\*?|const|let) (\w+)/gm;
for (const { source } of modules)
  for (const [, name] of readFileSync(source, 'utf8').matchAll(DECLARATION)) {
    const other = exporters.get(name) ?? source;
    if (other !== source) faults.push(`${name} is exported by both ${other} and ${source}`);
    exporters.set(name, source);
  }

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
