import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { Indexer } from '../../src/airedale.js';
import { ROOT, scratchFile, scratchFolder } from '../support/files.js';

const onLinux = test.runIf(process.platform === 'linux');
const entry = (name) => JSON.stringify(pathToFileURL(join(ROOT, `dist/${name}.js`)));
const PROGRAMS = {
  index: `const indexer = await Indexer.open(folder);
    await indexer.add({ id: 'a', text: 'tea' });
    await indexer.close();`,
  search: `const indexes = await Promise.all(Array.from({ length: 100 }, () => Index.open(folder)));
    for (const index of indexes) index.search('tea').hits[0].document.text;`,
  pool: `const pool = await SearchPool.open(folder, { workers: 1 });
    await pool.search('tea').finally(() => pool.close());`,
};

/** What a program prints under `ulimit -v`: "done", or its error. */
async function outcomeWithin(gigabytes, program, flags = []) {
  const folder = scratchFolder();
  const indexer = await Indexer.open(folder);
  await indexer.add({ id: 'a', text: 'tea' });
  await indexer.close();
  const script = `import { Index, Indexer } from ${entry('airedale')};
    import { SearchPool } from ${entry('cluster')};
    const folder = ${JSON.stringify(folder)};
    try { ${PROGRAMS[program]} console.log('done'); } catch (error) { console.log(error.code, error.message); }`;
  const command = [process.execPath, ...flags, scratchFile('program.mjs', script)];
  const { stdout, stderr } = spawnSync('sh', ['-c', `ulimit -v ${gigabytes * 2 ** 20} && exec "$@"`, 'sh', ...command]);
  return `${stdout}${stderr}`.trim();
}

onLinux.each(Object.keys(PROGRAMS))('short of address space, %s names a remedy that works', async (program) => {
  expect(await outcomeWithin(8, program)).toMatch(/^done$|^LIMIT_EXCEEDED .*ulimit -v.*--disable-wasm-trap-handler$/);
  expect(await outcomeWithin(8, program, ['--disable-wasm-trap-handler'])).toBe('done');
});

onLinux('a hundred indexes take the address space of one', async () => {
  expect(await outcomeWithin(48, 'search')).toBe('done');
});
