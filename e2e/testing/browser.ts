import type { PublicFrame } from '@datablock/core';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { beforeAll, describe, expect, onTestFinished } from 'vitest';
import { startServer } from '../../apps/server/src/testing/cli.ts';
import { chromiumPath, launchChromium, NO_CHROMIUM } from './chromium.ts';

/** This timeout only catches hangs: software WebGL on a busy machine is slow. */
export const PATIENCE = { timeout: 60_000, interval: 100 };

/** One Chromium serves all the files that a worker runs, and Playwright closes it when the worker ends. */
let browser: Browser;

/** Without a Chromium the suite is skipped, but in CI it fails. */
export function describeInBrowser(name: string, tests: () => void) {
  const skip = !chromiumPath && !process.env.CI;
  if (skip) process.stderr.write(`Skipping the browser tests of ${name}. ${NO_CHROMIUM}\n`);
  describe.skipIf(skip)(name, () => {
    beforeAll(async () => {
      browser ??= await launchChromium();
    });
    tests();
  });
}

/** Runs `serve` or `replay` until the test ends. */
export async function serve(...args: string[]) {
  const server = await startServer(args);
  onTestFinished(async () => void (await server.stop()));
  return server;
}

interface PageOptions extends BrowserContextOptions {
  /** The user's settings, as if kept from an earlier visit. */
  stored?: Record<string, unknown>;
  /** Other origins that the page may ask, and whose failures it may log. */
  mayAsk?: string[];
  /** Runs before the page loads. */
  prepare?: (page: Page) => Promise<unknown>;
}

/** Opens a page until the test ends. The test fails if the page logs an error or asks another host for anything. */
export async function openPage(
  url: string,
  { stored, mayAsk = [], prepare, ...options }: PageOptions = {},
): Promise<Page> {
  const { origin } = new URL(url);
  const localStorage = stored ? [{ name: 'datablock.settings', value: JSON.stringify({ version: 1, ...stored }) }] : [];
  const page = await browser.newPage({
    viewport: { width: 960, height: 640 },
    colorScheme: 'dark',
    storageState: stored && { cookies: [], origins: [{ origin, localStorage }] },
    ...options,
  });
  page.setDefaultTimeout(PATIENCE.timeout);
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => {
    // Chromium itself logs each failed connection, and some tests stop the server.
    const excused =
      /net::ERR_|^WebSocket connection to .* failed/.test(message.text()) ||
      mayAsk.some((other) => message.location().url.startsWith(other));
    if (message.type() === 'error' && !excused) faults.push(message.text());
  });
  page.on('request', (request) => {
    if (![origin, ...mayAsk].includes(new URL(request.url()).origin)) faults.push(`A request to ${request.url()}`);
  });
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await prepare?.(page);
  await page.goto(url);
  return page;
}

export const frameOf = (page: Page): Promise<PublicFrame> => page.evaluate(() => window.datablock.frame());

/** The first frame seen that passes the test. */
export async function frameWhere(page: Page, test: (frame: PublicFrame) => unknown): Promise<PublicFrame> {
  let frame!: PublicFrame;
  await expect.poll(async () => test((frame = await frameOf(page))), PATIENCE).toBeTruthy();
  return frame;
}

/** A pointer that rests this long before it lifts does not throw the map. */
export const rest = (page: Page) => page.waitForTimeout(150);

export const targetCount = (page: Page, count: number) => frameWhere(page, ({ targets }) => targets.length === count);

/** Lets the test send on the page's own socket, or cut it, as `window.socket`. */
export const exposeSocket = (page: Page) =>
  page.addInitScript(() => {
    window.WebSocket = class extends WebSocket {
      constructor(url: string | URL) {
        super(url);
        Object.assign(window, { socket: this });
      }
    };
  });

/** Keeps every frame that is drawn from now until the returned function is called. */
export async function watchFrames(page: Page): Promise<() => Promise<PublicFrame[]>> {
  const watch = await page.evaluateHandle(() => {
    const watch = { frames: new Set<string>(), on: true };
    const look = () => {
      watch.frames.add(JSON.stringify(window.datablock.frame()));
      if (watch.on) requestAnimationFrame(look);
    };
    look();
    return watch;
  });
  return () => watch.evaluate((watch) => ((watch.on = false), [...watch.frames].map((frame) => JSON.parse(frame))));
}
