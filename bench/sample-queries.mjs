import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { documentsIn, seededRandom, WORK } from './support.mjs';

const PHRASES = 300;

/** Writes runs of two to four words from the corpus, each as a union, an intersection and a phrase, to the file returned. */
export async function sampleQueries(corpus) {
  const file = join(WORK, `queries-for-${basename(corpus)}`);
  const random = seededRandom();
  const sample = [];
  let seen = 0;
  for await (const { text } of documentsIn(corpus)) {
    const slot = seen < PHRASES ? seen : random(seen + 1);
    // Like most typed queries, a run starts and ends with a word of some length.
    const runs = slot < PHRASES ? text.toLowerCase().match(/\b[a-z]{5,}( [a-z]+){0,2}? [a-z]{4,}\b/g) : [];
    if (!runs) continue;
    if (slot < PHRASES) sample[slot] = runs[random(runs.length)];
    seen++;
  }
  const queries = sample.flatMap((words) => [
    { query: words, tags: ['union'] },
    { query: words.replace(/\b(?=\w)/g, '+'), tags: ['intersection'] },
    { query: `"${words}"`, tags: ['phrase'] },
  ]);
  writeFileSync(file, queries.map((query) => `${JSON.stringify(query)}\n`).join(''));
  return file;
}
