import { expect, test } from 'vitest';
import { describeWithChromium } from '../../support/chromium.js';
import { largeStatus, status, statusSaying } from '../../ui/daemon/statuses.js';
import { served } from './served.js';

describeWithChromium('the status page', (open) => {
  test('shows the fleet, refreshes itself, and asks no other origin for anything', async () => {
    const { url, show, get } = await served();
    const { page, requests, errors } = await open(url);
    expect(await page.innerText('header')).toContain('starting');
    show(status());
    await page.getByRole('heading', { name: 'shop' }).waitFor();

    expect(await page.title()).toBe('shop · sf daemon');
    expect(await page.innerText('#hosts')).toMatch(/h3 unreachable\s+no route to host[^]*h2[^]*93% of 16 cpu/);
    expect(await page.innerText('#policies')).toMatch(/scale\s+unknown[^]*queue:value = unknown/);
    expect(await page.innerText('#decisions')).toMatch(
      /grow set db:cpu to 8\.\s+saw\s+load:value = 93[^]*resize db on h2/,
    );
    expect(await page.innerText('#overrides')).toMatch(/db:cpu\s+grow\s+4 → 8/);
    expect(await page.innerText('#metrics')).toContain('the query has no result');
    expect(await page.innerText('#held')).toContain('it needs --prune');
    const bar = page.locator('#hosts tr', { hasText: 'h2' }).locator('svg.used').first();
    expect((await bar.locator('rect').boundingBox()).width / (await bar.boundingBox()).width).toBeCloseTo(0.93);

    expect(new Set(requests)).toEqual(new Set([`${url}/`]));
    expect(errors).toEqual([]);
    const policy = (await get('/')).headers.get('content-security-policy');
    expect(policy).toMatch(/^default-src 'none'/);
    expect(policy).not.toContain('unsafe');
  });

  test('keeps the scroll position and an unfolded list of 500 hosts', async () => {
    const { url, show } = await served(largeStatus());
    const { page } = await open(url);
    const visibleHosts = page.locator('#hosts tbody tr:visible');
    expect(await visibleHosts.count()).toBe(12);
    await page.click('#hosts summary');
    await page.evaluate('scrollTo(0, 9000)');
    show(largeStatus({ activity: 'observing' }));
    await page.locator('header', { hasText: 'observing' }).waitFor();
    expect(await page.evaluate('scrollY')).toBe(9000);
    expect(await visibleHosts.count()).toBe(500);
  });

  test('says when the daemon stops answering, and recovers', async () => {
    const { url, port, close } = await served(status());
    const { page } = await open(url);
    await close();
    await page.getByRole('alert').waitFor();
    expect(await page.innerText('body')).toMatch(/The daemon is not answering[^]*h3/);
    await served(status({ held: [] }), { port });
    await page.getByRole('alert').waitFor({ state: 'hidden' });
    expect(await page.isVisible('#held')).toBe(false);
  });

  test("users' text stays text, and fits a phone", async () => {
    const text = `</title></pre>"'><i id=x>&amp;${'w'.repeat(120)}`;
    const { url } = await served(statusSaying(text));
    const { page, errors } = await open(url, { viewport: { width: 340, height: 700 } });
    expect(await page.locator('i').count()).toBe(0);
    for (const part of ['h1', '#hosts', '#policies', '#decisions', '#overrides', '#metrics', '#held', 'footer'])
      expect(await page.textContent(part)).toContain(text);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(340);
    expect(errors).toEqual([]);
  });

  test('is light or dark as the reader prefers, and whole without scripts', async () => {
    const { url } = await served(status());
    const brightness = async (colorScheme) => {
      const { page } = await open(url, { colorScheme });
      return Number(/\d+/.exec(await page.evaluate('getComputedStyle(document.body).backgroundColor'))[0]);
    };
    expect(await brightness('light')).toBeGreaterThan(200);
    expect(await brightness('dark')).toBeLessThan(50);
    const { page } = await open(url, { javaScriptEnabled: false });
    expect(await page.innerText('#hosts')).toContain('h1');
  });
});
