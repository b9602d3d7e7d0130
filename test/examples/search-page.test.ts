// The example page in a browser, driven by the keyboard alone, and the guide that builds it.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { describeChromium, launchChromium } from '../support/chromium.js';
import { ROOT } from '../support/files.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

test("the guide's code prints what the guide says, and is the example's code", () => {
  const guide = read('docs/results-page.md');
  const blocks = (language) =>
    [...guide.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, body]) => body);
  const options = {
    cwd: ROOT,
    input: blocks('js').join('\n'),
    encoding: 'utf8',
    env: { ...process.env, FORCE_COLOR: '0', NO_COLOR: undefined },
  };
  expect(execFileSync(process.execPath, ['--input-type=module'], options)).toBe(blocks('text').join(''));
  const steps = blocks('js').filter((block) => !block.includes('console.log'));
  expect(read('examples/search-page/catalogue.mjs').replace(/^(\/\/.*\n)+/, '')).toBe(steps.join('\n'));
});

describeChromium('the catalogue page', () => {
  let [server, url, browser, page, searches, errors] = [];

  beforeAll(async () => {
    server = spawn(process.execPath, ['examples/search-page/server.mjs', '0'], {
      cwd: ROOT,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    [url] = /http\S+/.exec(await once(server.stdout, 'data'));
    browser = await launchChromium();
  });
  afterAll(async () => {
    server?.kill();
    await browser?.close();
  });
  beforeEach(async () => {
    [page, searches, errors] = [await browser.newPage({ viewport: { width: 1000, height: 640 } }), [], []];
    page.on('request', (request) => request.url().includes('/search?') && searches.push(request.url()));
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(url);
    await settled();
    return () => expect(errors).toEqual([]);
  });

  const settled = () => page.locator('#hits[aria-busy=false]').waitFor({ state: 'attached' });
  const texts = (selector) => page.locator(selector).allTextContents();
  const total = async () => Number(/[\d,]+$/.exec(await page.getByRole('status').textContent())[0].replace(',', ''));
  const input = (name, value) => page.locator(`[name="${name}"][value="${value}"]`);
  const countOf = async (name, value) => Number(await input(name, value).locator('+ span').textContent());
  const isFocused = (locator) => locator.evaluate((element) => element === document.activeElement);

  async function press(key) {
    await page.keyboard.press(key);
    await settled();
  }

  async function tabTo(locator) {
    for (let tabs = 0; tabs < 60 && !(await isFocused(locator)); tabs++) await page.keyboard.press('Tab');
    expect(await isFocused(locator)).toBe(true);
  }

  test('each keystroke is one search, which marks both fields', async () => {
    await page.keyboard.type('contaner quer');
    await settled();
    expect(searches).toHaveLength(1 + 'contaner quer'.length);
    expect(await texts('li:first-child h2 mark')).toEqual(['Container', 'queries']);
    expect((await texts('li:first-child p mark')).join(' ')).toMatch(/container/i);
  });

  test('ticking a value keeps the others on offer, and the focus', async () => {
    const [css, html] = [await countOf('area', 'CSS'), await countOf('area', 'HTML')];
    await tabTo(input('area', 'CSS'));
    await press('Space');
    expect([await total(), await countOf('area', 'HTML'), await isFocused(input('area', 'CSS'))]).toEqual([
      css,
      html,
      true,
    ]);
    await tabTo(input('area', 'HTML'));
    await press('Space');
    expect(await total()).toBeGreaterThan(css);
    expect(await total()).toBeLessThanOrEqual(css + html);
  });

  test('a range narrows the hits, two keys order them, and the pages join up', async () => {
    const count = await countOf('year', '2018..2022');
    await tabTo(page.getByLabel('Sort by'));
    await press('ArrowDown');
    await tabTo(input('year', ''));
    await press('ArrowDown');
    await press('ArrowDown');
    expect(await total()).toBe(count);
    await tabTo(page.getByRole('button', { name: 'Next' }));
    const rows = [];
    while (rows.length < count) {
      const years = (await texts('li small')).map((details) => Number(details.slice(-4)));
      rows.push(...(await texts('li h2')).map((title, i) => ({ title, year: years[i] })));
      await press('Enter');
    }
    expect([rows[0].year, rows.at(-1).year, new Set(rows.map(({ title }) => title)).size]).toEqual([2021, 2018, count]);
    expect(rows).toEqual(rows.toSorted((a, b) => b.year - a.year || a.title.localeCompare(b.title, 'en')));
  });

  test('markup in the data stays text, and a ticked value outlives its hits', async () => {
    await page.keyboard.type('dialog');
    await settled();
    expect(await texts('li h2')).toContain('<dialog>');
    expect(await page.locator('dialog').count()).toBe(0);
    await tabTo(input('area', 'HTML'));
    await press('Space');
    await page.getByLabel('Search').fill('qqqqqqq');
    await settled();
    expect([await page.getByRole('status').textContent(), await input('area', 'HTML').isChecked()]).toEqual([
      'No features',
      true,
    ]);
  });

  // SCREENSHOT=1 saves this view as the picture in the README.
  test('facets, a range and a sort work together', async () => {
    await page.keyboard.type('scroll');
    await page.getByLabel('Sort by').selectOption('newest');
    for (const [name, value] of [
      ['area', 'CSS'],
      ['area', 'Scrolling'],
      ['year', '2022..'],
    ]) {
      await settled();
      await input(name, value).click();
    }
    await settled();
    const details = await texts('li small');
    expect(details.length).toBeGreaterThan(3);
    for (const line of details) expect(line).toMatch(/(CSS|Scrolling).* 202[2-9]$/);
    if (process.env.SCREENSHOT) await page.screenshot({ path: join(ROOT, 'docs/search-page.png') });
  });
});
