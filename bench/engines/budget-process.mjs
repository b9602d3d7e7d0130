// One measurement of ../budget.mjs, in a process of its own, so that the peak of its memory is this one's alone:
//   node budget-process.mjs query FOLDER WORDS.json NAME SECONDS | node budget-process.mjs indexes FOLDER WORDS.json
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Index } from 'airedale';
import { DEMANDING_QUERIES } from '../demanding-queries.mjs';

/** Small, so that no growth can hide in a part of the cache that was never filled. */
const CACHE_BYTES = 16 << 20;

const megabytes = (name) =>
  new RegExp(`${name}:\\s*(\\d+)`).exec(readFileSync('/proc/self/status', 'utf8'))[1] / 976.5625;

function growthFromNow() {
  const before = megabytes('VmRSS');
  return () => megabytes('VmHWM') - before - CACHE_BYTES / 1e6;
}

/**
 * A search can only stop when it looks at the clock. So the most by which it could outlast any timeout is its longest
 * stretch without a look, from the call to the return. `ownOverrun` leaves out the garbage collector's pauses.
 */
async function watched(search) {
  const pauses = [];
  new PerformanceObserver((list) => pauses.push(...list.getEntries())).observe({ entryTypes: ['gc'] });
  const now = performance.now.bind(performance);
  const start = now();
  const stretches = [];
  let last = start;
  performance.now = () => {
    const time = now();
    if (time - last > 1) stretches.push([last, time]);
    last = time;
    return time;
  };
  let hits = 'stopped';
  try {
    hits = search().hits.length;
  } catch (error) {
    if (error.code === 'LIMIT_EXCEEDED') hits = 'refused';
    else if (error.code !== 'TIMEOUT') throw error;
  }
  const ms = performance.now() - start;
  performance.now = now;
  await setTimeout(10);
  const pausedIn = (from, to) =>
    pauses.reduce((sum, pause) => sum + (pause.startTime >= from && pause.startTime < to ? pause.duration : 0), 0);
  const longest = (length) => stretches.reduce((most, stretch) => Math.max(most, length(...stretch)), 0);
  return {
    ms,
    hits,
    overrun: longest((from, to) => to - from),
    ownOverrun: longest((from, to) => to - from - pausedIn(from, to)),
  };
}

function attributesIn(options = {}) {
  const written = JSON.stringify(options, (_, value) => (Array.isArray(value) ? value.slice(0, 9) : value));
  return ['year', 'group', 'serial', 'code', 'tags'].filter((name) => written.includes(`"${name}"`));
}

async function demandingQuery(folder, words, name, seconds) {
  const index = await Index.open(folder, { cacheBytes: CACHE_BYTES });
  index.search(words[100]);
  const [query, options] = DEMANDING_QUERIES[name](words);
  const search = () => index.search(query, { ...options, timeout: seconds * 1000 });
  const growth = growthFromNow();
  // An attribute is read whole at its first use. No timeout stops that, or a short one would never let it finish.
  for (const name of attributesIn(options)) index.search('', { filter: { [name]: { exists: true } } });
  const run = await watched(search);
  return { ...run, growth: growth() };
}

async function manyIndexes(folder, words) {
  const growth = growthFromNow();
  const indexes = [];
  for (const name of readdirSync(folder))
    indexes.push(await Index.open(join(folder, name), { cacheBytes: CACHE_BYTES }));
  const start = performance.now();
  let hits = 0;
  for (const index of indexes) hits += index.search(words.slice(0, 300).join(' '), { limit: 1000 }).hits.length;
  return { ms: performance.now() - start, hits, growth: growth() };
}

const [what, folder, wordFile, ...rest] = process.argv.slice(2);
const words = JSON.parse(readFileSync(wordFile, 'utf8'));
console.log(JSON.stringify(await (what === 'query' ? demandingQuery : manyIndexes)(folder, words, ...rest)));
