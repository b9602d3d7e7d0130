import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/files.js';

const firstExample = (path) => /^```js\n(.*?)^```/ms.exec(readFileSync(join(ROOT, path), 'utf8'))[1];

test('the first examples of the README and of the page on searching run', () => {
  const folder = JSON.stringify(join(scratchFolder(), 'books.idx'));
  const run = (path) =>
    execFileSync(process.execPath, ['--input-type=module'], {
      cwd: ROOT,
      input: firstExample(path).replaceAll("'books.idx'", folder),
      encoding: 'utf8',
    });
  expect(run('README.md')).toBe('Moby-Dick\n');
  expect(run('docs/searching.md')).toBe('Moby-Dick The <mark>white</mark> <mark>whale</mark>…\n');
});
