import assert from 'node:assert/strict';
import { Index, Indexer } from 'airedale';

// Enough text for a worker thread to take the batch.
const indexer = await Indexer.open('books.idx', { stemmer: 'english', attributes: { added: 'date' } });
await indexer.add(Array.from({ length: 3000 }, (_, id) => ({ id, text: 'filler words '.repeat(30) })));
await indexer.add({ id: 'moby', title: 'Moby-Dick', text: 'white whales', added: new Date(0) });
await indexer.addFiles([Buffer.from('id,text\nfang,a wolf\n')], { format: 'csv' });
await indexer.close();
const index = await Index.open('books.idx');
assert.deepEqual(index.search('"white whale" wolf', { syntax: 'query' }).hits[0].document.added, new Date(0));
await index.close();

for (const part of [
  'compression',
  'terms',
  'index',
  'evaluation',
  'interchange',
  'cluster',
  'nlp',
  'masking',
  'remote',
]) {
  assert.ok(Object.keys(await import(`airedale/${part}`)).length > 0);
}
console.log('ok');
