import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import { builtinModules } from 'node:module';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.test.*', '**/testing/**'];
const NODE = { regex: `^(node:.*|${builtinModules.join('|')})$`, message: 'This code also runs in browsers.' };
const BY_PATH = {
  regex: '^(\\.\\./)+(apps|packages|proto|core|feeds|viewer|server|client)/src/',
  message: 'Import it by name.',
};

/** Imports point one way: the source in `folder` may use only the `allowed` workspaces. */
function mayImport(folder, allowed, ...banned) {
  const group = ['@datablock/*', ...allowed.map((name) => `!@datablock/${name}`)];
  const patterns = [
    { group, message: 'Imports point from apps to packages, and from there to core.' },
    BY_PATH,
    ...banned,
  ];
  return { files: [`${folder}/src/**`], ignores: TESTS, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  globalIgnores(['**/dist', '**/generated', '**/fixtures']),
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['**/src/**/*.{ts,tsx}'],
    ignores: TESTS,
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
  },
  mayImport('packages/core', [], NODE),
  mayImport('packages/feeds', ['core', 'proto'], NODE),
  mayImport('proto', ['core'], NODE),
  mayImport('packages/viewer', ['core', 'proto'], NODE),
  mayImport('apps/client', ['core', 'feeds', 'proto', 'viewer'], NODE),
  mayImport('apps/server', ['core', 'feeds', 'proto', 'viewer']),
  {
    files: ['packages/*/src/**'],
    ignores: TESTS,
    rules: {
      'no-restricted-globals': ['error', 'fetch', 'performance', 'setTimeout', 'setInterval', 'console'],
      'no-restricted-properties': [
        'error',
        { object: 'Date', property: 'now', message: 'Take the time as an argument.' },
        { object: 'Math', property: 'random', message: 'Use seededRandom.' },
      ],
    },
  },
);
