import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium } from 'playwright-core';
import { describe, expect, onTestFinished } from 'vitest';
import { afterFile } from './databases.ts';

const PATIENCE_MS = 30_000;
const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)))
  .find((path) => existsSync(path));

/** Reported as skipped when there is no Chromium on PATH. */
export const describeInBrowser = describe.skipIf(!executablePath);

/** As `expect`, for a value that the page or the server will come to have. */
export const eventually = (read: () => unknown) => expect.poll(read, { timeout: PATIENCE_MS, interval: 25 });

let launched: Promise<Browser> | undefined;

function launch() {
  if (!launched) {
    launched = chromium.launch({ executablePath, args: FLAGS });
    afterFile(async () => (await launched)?.close());
  }
  return launched;
}

/**
 * A page with no internet: a request to any other origin is stopped in the browser. Such a request fails the
 * test, as does an uncaught error or a breach of the Content-Security-Policy.
 */
export async function openPage(url: string, options: BrowserContextOptions = {}) {
  const browser = await launch();
  const context = await browser.newContext({
    viewport: { width: 1900, height: 800 },
    locale: 'en-US',
    ...options,
  });
  context.setDefaultTimeout(PATIENCE_MS);
  const faults: string[] = [];
  await context.route(
    ({ origin }) => origin !== new URL(url).origin,
    (route) => {
      faults.push(`Requested ${route.request().url()}`);
      return route.abort();
    },
  );
  context.on('weberror', (error) => faults.push(String(error.error().stack)));
  context.on('console', (message) => {
    if (/Content.Security.Policy|AG Grid/.test(message.text())) faults.push(message.text());
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const page = await context.newPage();
  await page.goto(url);
  return page;
}
