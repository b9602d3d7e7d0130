import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/files.js';

function check(files) {
  const folder = scratchFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const { status, stderr } = spawnSync(process.execPath, [join(ROOT, 'scripts/check-imports.mjs'), folder]);
  return [status, stderr.toString().trim()];
}

test.each([
  [{ 'index/a.ts': "import { crc32 } from 'node:zlib';" }, "index/a.ts may not use 'node: outside the adapter"],
  [{ 'search/a.ts': "const bytes = Buffer.from('');" }, 'search/a.ts may not use Buffer outside the adapter'],
  [{ 'store/a.ts': "import '../platform/node/lock.js';" }, 'store/a.ts may not import platform/node/lock.ts'],
  [{ 'index/a.ts': "import '../search/b.js';" }, 'index/a.ts may not import search/b.ts'],
  [{ 'search/a/x.ts': "import '../b/y.js';", 'search/b/z.ts': "import '../a/w.js';" }, 'a cycle: search/'],
  [{ 'index/a/x.ts': "import '../b.js';", 'index/b.ts': "import './a/w.js';" }, 'a cycle: index/'],
])('the import check refuses %o', (files, fault) => {
  expect(check(files)).toEqual([1, expect.stringContaining(fault)]);
});

test('the adapter and the tools around the engine may use Node', () => {
  const code = "import 'node:fs'; Buffer.alloc(1);";
  expect(check({ 'platform/node/a.ts': code, 'cli/a.ts': code })).toEqual([0, '']);
});
