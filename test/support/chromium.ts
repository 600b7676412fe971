import { chromium, type Browser, type BrowserContextOptions } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { describeWith, onPath } from './on-path.js';

/** These keep Chromium from calling home. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

async function visit(browser: Browser, url: string, options: BrowserContextOptions) {
  const context = await browser.newContext(options);
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const requests: string[] = [];
  const errors: string[] = [];
  context.on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  await page.goto(url);
  return { page, requests, errors };
}

/** Opens a page until the test ends. `requests` and `errors`, which include breaches of its CSP, keep growing. */
type Open = (url: string, options?: BrowserContextOptions) => ReturnType<typeof visit>;

/** Tests that share one Chromium. */
export function describeWithChromium(name: string, body: (open: Open) => void) {
  return describeWith('chromium', name, () => {
    let browser: Browser;
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath: onPath('chromium'), args: FLAGS });
    });
    afterAll(() => browser?.close());
    body((url, options = {}) => visit(browser, url, options));
  });
}
