// The layers of docs/architecture.md, as rules. Tests may import what they like.

/** Each workspace, and the others that it may import. */
const WORKSPACES = {
  'packages/core': [],
  proto: ['packages/core'],
  'packages/simulator': ['packages/core'],
  'packages/layers': ['packages/core'],
  'packages/history': ['packages/core', 'proto'],
  'packages/feeds': ['packages/core', 'packages/history'],
  'packages/session': ['packages/core', 'proto', 'packages/history'],
  'apps/server': ['packages', 'proto'],
  'apps/client': ['packages', 'proto'],
};

/** Folders that may import only these others of their workspace. */
const FOLDERS = {
  'packages/core/src/geometry': [],
  'packages/core/src/algorithms': ['geometry', 'random.ts'],
  'packages/core/src/labeler': ['geometry', 'algorithms', 'random.ts'],
  'apps/client/src/store': [],
};

const anyOf = (paths) => `^(${paths.join('|')})(/|$)`;
const rule = (name, from, to, more) => ({ name, severity: 'error', from, to, ...more });

export default {
  forbidden: [
    rule('no-file-cycle', {}, { circular: true }),
    rule('no-folder-cycle', {}, { circular: true }, { scope: 'folder' }),
    rule('no-unresolved-import', {}, { couldNotResolve: true }),
    rule('no-node-in-browsers', { pathNot: '^apps/server/' }, { dependencyTypes: ['core'] }),
    rule(
      'import-workspaces-by-name',
      { path: '^(apps/[^/]+|packages/[^/]+|proto)/' },
      { path: '^(apps|packages|proto)/', pathNot: ['^$1/', '/src/index.ts$', '/profile/schema.ts$', '/generated/'] },
    ),
    ...Object.entries(WORKSPACES).map(([name, allowed]) =>
      rule(
        'workspace-layers',
        { path: anyOf([name]) },
        { path: '^(apps|packages|proto)/', pathNot: anyOf([name, ...allowed]) },
      ),
    ),
    ...Object.entries(FOLDERS).map(([name, allowed]) => {
      const source = name.replace(/[^/]+$/, '');
      const own = anyOf([name, ...allowed.map((other) => source + other)]);
      return rule('folder-layers', { path: anyOf([name]) }, { path: `^${source}`, pathNot: own });
    }),
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules|/generated/' },
    exclude: { path: '\\.test\\.|/testing/|vite.config' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'types', 'browser', 'node', 'default'],
    },
  },
};
