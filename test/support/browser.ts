import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { findChromium } from './needs.ts';

const QUIET = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

/** Gives a function that opens a page for one test. A script error, or a request to another host, fails that test. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: QUIET });
  });
  afterAll(() => browser?.close());

  return async (url, options) => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    const page = await context.newPage();
    const faults = [];
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.text().includes('Content Security Policy') && faults.push(message.text()));
    page.on(
      'request',
      (request) => /^http:\/\/(\w+:\w+@)?127\.0\.0\.1:|^data:/.test(request.url()) || faults.push(request.url()),
    );
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** Waits until that share of one side of the map is painted. */
export function expectPainted(page, side, share) {
  const painted = () =>
    page.evaluate((name) => {
      const canvas = document.querySelector(`.${name} canvas`);
      const { data = [] } = canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height) ?? {};
      let opaque = 0;
      for (let alpha = 3; alpha < data.length; alpha += 4) if (data[alpha] > 0) opaque++;
      return (4 * opaque) / (data.length || 1);
    }, side);
  return expect.poll(painted, { timeout: 60_000, interval: 200 }).toBeGreaterThan(share);
}
