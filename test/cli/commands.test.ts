import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { airedale, CLI } from '../support/cli.js';
import { ROOT, scratchFile, scratchFolder } from '../support/files.js';

const BOOKS = [
  { id: 'moby', title: 'Moby-Dick', text: 'The white whale', year: 1851, tags: ['sea'] },
  { id: 'fang', title: 'White Fang', text: 'A wolf', year: 1906, tags: ['snow'] },
  { id: 'odd\u001b[31m', title: 'Bell \u0007\u009b', text: 'whale', year: 2000 },
];
const jsonLines = (documents) => documents.map((document) => JSON.stringify(document)).join('\n');
const folder = scratchFolder();
const found = (...args) =>
  JSON.parse(airedale(['search', '-i', folder, '--json', ...args]).stdout).hits.map(({ id }) => id.slice(0, 4));

beforeAll(() => {
  const input = gzipSync(jsonLines([{ id: 'moby' }, ...BOOKS, { id: 'long', text: 'x'.repeat(300) }]));
  const { stdout, stderr } = airedale(['index', '-i', folder, '-', '--attributes', 'year:number,tags:keyword'], {
    input,
  });
  expect(stdout).toBe('');
  expect(stderr).toMatch(
    /^Indexed 5 documents in .* s; 1 duplicate id .*; 1 record with no text; 1 over-long or refused token left out; ids from "id"\n$/,
  );
});

test('search takes its options as flags', () => {
  expect(found('white', '--boost', 'text:9')).toEqual(['moby', 'fang']);
  expect(found('white whale', '--filter', 'year>=1900', '--filter', 'year<2000')).toEqual(['fang']);
  expect(found('', '--filter', 'tags=sea,snow', '--sort', 'year:desc')).toEqual(['fang', 'moby']);
  expect(found('--fuzzy', 'wolff', '--model', 'BM25F:k1=2,b.title=0.5')).toEqual(['fang']);
  expect(found('--expand', 'wolf')).toEqual(['fang', 'moby']);
  expect(found('--syntax', 'query', '--', '-whale white')).toEqual(['fang']);
});

test('a search with no hits offers a correction, if there is one', () => {
  const notes = (...args) => airedale(['search', '-i', folder, ...args]).stderr;
  expect(notes('whte wolff')).toBe('No hits\nDid you mean: white wolf\n');
  expect([notes('qqqqqq'), notes('white wolff')]).toEqual(['No hits\n', '']);
});

test("users' text reaches the terminal as text", () => {
  for (const flags of [[], ['--snippet'], ['--json']]) {
    const { stdout } = airedale(['search', '-i', folder, 'bell', ...flags]);
    expect(stdout).toContain('odd\\u001b[31m');
    expect(stdout.replace(/[\t\n]/g, '')).not.toMatch(/\p{Cc}/u);
  }
});

test.each([
  [['serch'], 2, 'unknown command "serch"; did you mean "search"?'],
  [['search', '-i', folder, 'tea', '--limt', '3'], 2, 'did you mean "--limit"?'],
  [['search', 'tea'], 2, '--index is required'],
  [['search', '-i', folder, '"tea', '--syntax', 'query'], 1, 'column 1: this quote is never closed'],
  [['optimize', '-i', join(folder, 'none')], 1, 'there is no index here'],
  [['index', '-i', folder, 'missing.jsonl'], 1, 'missing.jsonl: no such file'],
])('%j fails in one line', (args, status, message) => {
  const result = airedale(args);
  expect([result.status, result.stdout, result.stderr.trimEnd().split('\n')]).toEqual([
    status,
    '',
    [expect.stringContaining(message)],
  ]);
});

test('every command is listed, and has help', () => {
  const overview = airedale(['--help']).stdout;
  for (const file of readdirSync(join(ROOT, 'src/cli/commands'))) {
    const words = file.replace('.ts', '').split('-');
    expect(overview).toContain(`  ${words.join(' ')} `);
    expect(airedale([...words, '--help']).stdout).toContain(`Usage: airedale ${words.join(' ')}`);
  }
});

test('a bad record commits nothing, and leaves the options open', () => {
  const [index, file] = [scratchFolder(), scratchFile('bad.jsonl', '{"id":1,"text":"teas"}\n{oops}\n')];
  expect(airedale(['index', '-i', index, file]).stderr).toContain(`${file}, line 2`);
  expect(airedale(['stats', '-i', index]).stdout).toContain('documents\t0');
  expect(airedale(['index', '-i', index, file, '--skip-bad', '--stemmer', 'none']).stderr).toContain(
    '1 bad record skipped',
  );
  expect(airedale(['lexicon', '-i', index]).stdout).toBe('teas\t1\t1\t1\n');
});

test('shards are indexed, searched, deleted from, optimized, merged and checked', () => {
  const [paths, whole] = [[scratchFolder(), scratchFolder()], scratchFolder()];
  const shards = paths.flatMap((path) => ['-i', path]);
  airedale([
    'index',
    ...shards,
    scratchFile('docs.jsonl', jsonLines(Array.from({ length: 40 }, (_, id) => ({ id, text: `tea w${id}` })))),
  ]);
  expect(airedale(['delete', ...shards, '3', '4', 'none']).stderr).toBe('Deleted 2 documents; 1 id not found\n');
  airedale(['optimize', ...shards]);
  airedale(['merge', ...paths, '-i', whole]);
  expect(airedale(['check', '-i', whole]).stdout).toContain('ok; 38 documents, 1 segment');
  for (const command of [['stats'], ['lexicon'], ['search', 'tea w7']])
    expect(airedale([...command, ...shards]).stdout).toBe(airedale([...command, '-i', whole]).stdout);
});

test('a closed pipe ends a command quietly', async () => {
  const index = scratchFolder();
  airedale(['index', '-i', index, '-'], {
    input: jsonLines([{ id: 1, text: Array.from({ length: 50_000 }, (_, i) => `w${i}`).join(' ') }]),
  });
  const child = spawn(process.execPath, [CLI, 'lexicon', '-i', index]);
  const errors = child.stderr.toArray();
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect([(await once(child, 'close'))[0], await errors]).toEqual([0, []]);
});

test('Ctrl-C leaves the last commit intact', async () => {
  const child = spawn(process.execPath, [CLI, 'index', '-i', folder, '-']);
  child.stdin.on('error', () => {});
  await new Promise((written) =>
    child.stdin.write(`${jsonLines(Array.from({ length: 200_000 }, (_, id) => ({ id, text: 'tea' })))}\n`, written),
  );
  child.kill('SIGINT');
  await once(child, 'close');
  expect(airedale(['check', '-i', folder]).stdout).toContain('ok; 4 documents');
  expect(airedale(['optimize', '-i', folder]).status).toBe(0);
});
