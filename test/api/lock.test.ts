import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { Indexer } from '../../src/airedale.js';
import { typedError } from '../support/errors.js';
import { ROOT, scratchFile, scratchFolder } from '../support/files.js';

const ENTRY = JSON.stringify(pathToFileURL(join(ROOT, 'dist/airedale.js')));
const onLinux = test.runIf(existsSync('/proc/thread-self'));

test('one writer at a time', async () => {
  const folder = scratchFolder();
  const attempts = await Promise.allSettled([Indexer.open(folder), Indexer.open(folder), Indexer.open(folder)]);
  expect(attempts.map(({ reason }) => reason?.code).sort()).toEqual(['LOCKED', 'LOCKED', undefined]);
  const { value: first } = attempts.find(({ value }) => value);
  rmSync(
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.lock')),
    ),
  );
  await expect(first.close()).rejects.toThrow(typedError('LOCKED', 'removed'));
});

test("another machine's lock holds until its heartbeat stops", async () => {
  const folder = scratchFolder();
  const claim = join(folder, 'airedale-00000000-1-1-00000000.lock');
  writeFileSync(claim, '');
  await expect(Indexer.open(folder)).rejects.toThrow(typedError('LOCKED', 'process 1'));
  utimesSync(claim, 1, 1);
  await (await Indexer.open(folder)).close();
  expect(readdirSync(folder)).toEqual(['airedale.manifest']);
});

onLinux("a worker thread's lock holds while the thread lives, and no longer", async () => {
  const folder = scratchFolder();
  const script = `import { parentPort } from 'node:worker_threads';
    import { Indexer } from ${ENTRY};
    await Indexer.open(${JSON.stringify(folder)});
    parentPort.on('message', () => {}).postMessage('open');`;
  const worker = new Worker(scratchFile('writer.mjs', script));
  await once(worker, 'message');
  await expect(Indexer.open(folder)).rejects.toThrow(typedError('LOCKED', `process ${process.pid}`));
  await worker.terminate();
  await (await Indexer.open(folder)).close();
});

onLinux('a process id is not looked up here when its lock is from another machine of the same name', async () => {
  const folder = scratchFolder();
  // The other machine is a process with another boot id. To this one, a process that runs there does not exist.
  const script = `import fs from 'node:fs';
    import { syncBuiltinESMExports } from 'node:module';
    const { readFileSync } = fs;
    fs.readFileSync = (path, ...rest) => (String(path).endsWith('boot_id') ? 'another' : readFileSync(path, ...rest));
    syncBuiltinESMExports();
    await (await import(${ENTRY})).Indexer.open(${JSON.stringify(folder)});`;
  expect(spawnSync(process.execPath, [scratchFile('writer.mjs', script)]).status).toBe(0);
  await expect(Indexer.open(folder)).rejects.toThrow(typedError('LOCKED'));
});
