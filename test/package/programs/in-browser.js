// Runs alike under Node, in a page and in a web worker.
import { AiredaleError, Index, Indexer } from 'airedale';
import { answersOf } from './answers.js';

const WORDS = 'Kessel Töpfe Pfannen Kupfer Eisen Deckel Griffe Herde Küchen Löffel Gabeln 茶壶 🫖'.split(' ');

export const OPTIONS = { stemmer: 'german', stopwords: 'de', attributes: { price: 'number', added: 'date' } };

export const documents = () =>
  Array.from({ length: 4000 }, (_, id) => ({
    id,
    title: `${WORDS[id % 13]} n${id % 501}`,
    text: Array.from({ length: 5 + (id % 23) }, (_, i) => WORDS[(id * i + (id >> 3)) % 13]).join(' '),
    price: id % 97,
    added: new Date(id * 1e9),
    kept: id === 5 ? [2n ** 70n, Float32Array.of(0.5), Uint8Array.of(7), new Set([1])] : [],
  }));

export async function inMemory() {
  const indexer = Indexer.inMemory(OPTIONS);
  await indexer.add(documents());
  await indexer.commit();
  const index = await indexer.openIndex();
  const bytes = await index.toBytes();
  const more = await Indexer.fromBytes(bytes);
  await more.add({ id: 'new', text: 'Siebe' });
  await more.optimize();
  return {
    answers: await answersOf(index),
    fromBytes: await answersOf(await Index.fromBytes(bytes)),
    added: (await more.openIndex()).search('Sieb').hits[0].id,
    bytes: [...bytes],
  };
}

export const codeOf = (promise) => promise.catch((error) => error instanceof AiredaleError && error.code);
export const withFiles = () => Promise.all([codeOf(Index.open('a.idx')), codeOf(Indexer.inMemory().addFiles('a.csv'))]);
