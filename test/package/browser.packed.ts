// The packed package in headless Chromium, which the variable CHROMIUM may name.
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { Index } from '../../dist/airedale.js';
import { ROOT, scratchFolder } from '../support/files.js';
import { MANNERS, staticHost } from '../support/static-host.js';
import { newProject, node, shell, tool } from './packed.js';
import { answersOf } from './programs/answers.js';

let browser;
let host;
let underNode;

beforeAll(async () => {
  const { folder } = newProject();
  const site = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const script = `import { Index, Indexer } from 'airedale';
    import { answersOf } from './answers.js';
    import { documents, OPTIONS } from './in-browser.js';
    const indexer = await Indexer.open(process.argv[1], OPTIONS);
    await indexer.add(documents());
    await indexer.close();
    console.log(await answersOf(await Index.open(process.argv[1])));`;
  underNode = node(['--input-type=module', '-e', script, join(site, 'shop.idx')], folder).trim();
  for (const entry of ['in-browser.js', 'remote.js']) {
    const settings = { absWorkingDir: folder, bundle: true, format: 'esm', splitting: entry === 'remote.js' };
    const { warnings } = await tool('esbuild').build({ ...settings, entryPoints: [entry], outdir: site });
    expect(warnings).toEqual([]);
  }
  writeFileSync(join(site, 'index.html'), '<!doctype html><title>Shop</title>');
  writeFileSync(
    join(site, 'worker.js'),
    "import('./in-browser.js').then((program) => program.inMemory()).then(postMessage);",
  );
  host = await staticHost(site);
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? shell('which chromium').trim() });
}, 600_000);

afterAll(async () => {
  host?.close();
  await browser?.close();
});

/** Evaluates a script, given as text since the test runner rewrites `import` in functions. */
async function inPage(script, { manner = 'ranges', headers = {} } = {}) {
  Object.assign(host, { manner, headers, log: [] });
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(host.url);
  return page.evaluate(script);
}

const IN_MEMORY = "import('./in-browser.js').then((program) => program.inMemory())";

test.each([
  ['a page', IN_MEMORY],
  ['a web worker', "new Promise((resolve) => { new Worker('worker.js').onmessage = ({ data }) => resolve(data); })"],
])('an index built in %s gives the hits and scores that Node gives', async (_, script) => {
  const headers = { 'content-security-policy': "script-src 'self' 'wasm-unsafe-eval'" };
  const { bytes, ...found } = await inPage(script, { headers });
  expect(JSON.parse(underNode)[0].hits).toHaveLength(10);
  expect(found).toEqual({ answers: underNode, fromBytes: underNode, added: 'new' });
  expect(await answersOf(await Index.fromBytes(Uint8Array.from(bytes)))).toBe(underNode);
});

test.each(MANNERS)('so does a RemoteIndex on a host that serves %s', async (manner) => {
  expect(await inPage("import('./remote.js').then(({ answersAt }) => answersAt('shop.idx'))", { manner })).toBe(
    underNode,
  );
  const names = host.log.map(({ name }) => name);
  expect(names.filter((name) => /^\/(german|french|turkish)/.test(name))).toEqual([expect.stringContaining('german')]);
});

test.each(['ranges', 'ranges of the compressed file'])(
  'and on another origin, which hides headers and serves %s',
  async (manner) => {
    const other = await staticHost(host.folder, manner);
    onTestFinished(other.close);
    other.headers = { 'access-control-allow-origin': '*' };
    expect(await inPage(`import('./remote.js').then(({ answersAt }) => answersAt('${other.url}shop.idx'))`)).toBe(
      underNode,
    );
  },
);

test('files, and a policy that forbids WebAssembly, are typed errors', async () => {
  expect(await inPage("import('./in-browser.js').then((program) => program.withFiles())")).toEqual([
    'UNSUPPORTED',
    'UNSUPPORTED',
  ]);
  const headers = { 'content-security-policy': "script-src 'self'" };
  const script = `${IN_MEMORY}.catch(({ code, message }) => code + ' ' + message)`;
  expect(await inPage(script, { headers })).toMatch(/^UNSUPPORTED .*wasm-unsafe-eval/);
});

test('the example site finds a section of the manual, and leads to it', async () => {
  const server = spawn(process.execPath, [join(ROOT, 'examples/static-site/serve.mjs'), '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void server.kill());
  const page = await browser.newPage();
  for await (const line of createInterface({ input: server.stdout })) {
    if (!line.startsWith('Open ')) continue;
    await page.goto(line.slice('Open '.length));
    break;
  }
  await page.getByLabel('Search').fill('static sit');
  await page.locator('#hits mark').first().waitFor();
  await page.getByRole('link', { name: 'Deployment › Static sites' }).click();
  await page.waitForURL(/deployment\.html#static-sites$/);
  expect(await page.locator(':target').textContent()).toBe('Static sites');
});
