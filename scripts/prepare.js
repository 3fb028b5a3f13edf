// What npm runs after an install in the checkout, before it packs, and in its own clone of a git URL.
//
// For `npm install -g GIT-URL`, npm first runs an install in that clone, which inherits --global. That links the clone
// into the global folder, in place of the folder that npm is about to unpack into, and the clone is then deleted. So the
// folder is put back here. The one entry of `bundleDependencies` in package.json makes npm unpack this package before
// its dependencies, which would otherwise be lost with that folder.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import './ensure-built.js';
import { ROOT } from './root.js';

const { npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isInnerInstall } = process.env;

if (prefix && !isInnerInstall && basename(ROOT).startsWith('git-clone')) {
  const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'datablock');
  if (existsSync(installed) && realpathSync(installed) === realpathSync(ROOT)) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
}
