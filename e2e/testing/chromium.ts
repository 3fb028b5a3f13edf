import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'chromium.exe'];
/** Chromium heeds only the last such list, so this one replaces Playwright's. */
const DISABLED_FEATURES = [
  // Each window would load two hidden pages for its address bar, which cost as much as ours does.
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  // A spare process would be started beside each page, and never used.
  'SpareRendererForSitePerProcess',
  // These features use the network unasked.
  'AimEnabled',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PreconnectToSearch',
  // These features upset navigation under Playwright.
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'PaintHolding',
];
const FLAGS = [
  `--disable-features=${DISABLED_FEATURES.join(',')}`,
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  // WebGL runs in software, so that every machine draws alike.
  '--enable-unsafe-swiftshader',
  '--disable-gpu',
];

export const NO_CHROMIUM =
  'There is no chromium on PATH. Install it: `apt install chromium`, `brew install chromium`, or see chromium.org.';

export const chromiumPath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)))
  .find((path) => existsSync(path));

export function launchChromium() {
  if (!chromiumPath) throw new Error(NO_CHROMIUM);
  return chromium.launch({ executablePath: chromiumPath, args: FLAGS });
}
