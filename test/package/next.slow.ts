// Next.js's standalone output, with the package bundled, as by default, and with it left external.
import { spawn } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../support/files.js';
import { env, newProject, node } from './packed.js';
import { FOUND } from './shop.js';

let folder;

beforeAll(() => {
  env.NEXT_TELEMETRY_DISABLED = '1';
  ({ folder } = newProject('next@16', 'react@19', 'react-dom@19'));
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  mkdirSync(join(folder, 'app'));
  const route = `import { run } from '../shop.js';
    export const dynamic = 'force-dynamic';
    export const GET = async () => Response.json(await run());`;
  writeFileSync(join(folder, 'app/route.js'), route);
}, 900_000);

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

test.each([
  ['bundled', [], []],
  ['external', ['airedale'], []],
  ['bundled by webpack', [], ['--webpack']],
  ['external under webpack', ['airedale'], ['--webpack']],
])('%s', async (_, serverExternalPackages, flags) => {
  const settings = { output: 'standalone', serverExternalPackages };
  writeFileSync(join(folder, 'next.config.mjs'), `export default ${JSON.stringify(settings)};`);
  rmSync(join(folder, '.next'), { recursive: true, force: true });
  node(['node_modules/next/dist/bin/next', 'build', ...flags], folder);
  const cwd = scratchFolder();
  cpSync(join(folder, '.next/standalone'), cwd, { recursive: true, verbatimSymlinks: true });
  const PORT = await freePort();
  const stdio = ['ignore', 'ignore', 'inherit'];
  const server = spawn(process.execPath, ['server.js'], { cwd, stdio, env: { ...env, PORT, HOSTNAME: '127.0.0.1' } });
  onTestFinished(() => void server.kill());
  const response = await vi.waitFor(() => fetch(`http://127.0.0.1:${PORT}/`), { timeout: 120_000, interval: 500 });
  expect(await response.json()).toEqual(FOUND);
});
