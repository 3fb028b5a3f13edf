import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.test.*', '**/testing/**'];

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
  {
    files: ['packages/*/src/**'],
    // The layers run in other people's frame loops, which pass them no time.
    ignores: [...TESTS, 'packages/layers/**'],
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
