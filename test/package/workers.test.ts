import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/files.js';

const built = (name) => JSON.stringify(pathToFileURL(join(ROOT, 'dist', name)));

test.each([[['--import', './register.mjs']], [['--import=./register.mjs']]])(
  'a worker keeps the loader of %s',
  (flags) => {
    const cwd = scratchFolder();
    const files = {
      'register.mjs': "(await import('node:module')).register('./hooks.mjs', import.meta.url);",
      'hooks.mjs': `export const load = (url, context, next) =>
      next(url, url.endsWith('.own') ? { ...context, format: 'module' } : context);`,
      'parts.own': `import { writeSync } from 'node:fs';
        import { isMainThread } from 'node:worker_threads';
        if (!isMainThread) writeSync(1, 'on a worker: ');
        export const stages = [{ name: 'same', process: (word) => word }];`,
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const script = `
    import { Indexer } from ${built('airedale.js')};
    import { SearchPool } from ${built('cluster.js')};
    const indexer = await Indexer.open('a.idx', await import('./parts.own').then(({ stages }) => ({ stages })));
    await indexer.add({ id: 'a', text: 'whale' });
    await indexer.close();
    const pool = await SearchPool.open('a.idx', { workers: 1, parts: 'parts.own' });
    console.log((await pool.search('whale')).hits[0].id);`;
    const args = [...flags, '--input-type=module', '-e', script];
    expect(execFileSync(process.execPath, args, { cwd, encoding: 'utf8' })).toBe('on a worker: a\n');
  },
);
