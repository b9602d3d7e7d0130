// What test/fixtures/index/format-2 and bytes-1 hold. It must not change, as those files are never made again.
import { Indexer } from '../../src/airedale.js';
import { DELETED, FIRST_COMMIT, SECOND_COMMIT } from './stored-documents.js';

const voyage = (sentences) =>
  Array.from({ length: sentences }, (_, i) => `On day ${i} the schooner ran ${(i * 37) % 211} miles.`).join(' ');

const LOGS = [
  [
    ...FIRST_COMMIT.slice(0, 150).map((log, i) => ({ ...log, isSigned: i % 4 === 0 })),
    { id: 'short-voyage', title: 'A parted document', text: voyage(120) },
    { id: 'long-voyage', title: 'A dense block', text: voyage(600) },
  ],
  [
    ...SECOND_COMMIT,
    { id: 'radio', title: "O'Dwyer's Wi-Fi", text: 'parseHTMLPage, 1,000 Brücken, C++ and the U.S.A.' },
    { id: 'torn', text: 'Half a pair', mark: ['\ud83d'], day: new Date(0) },
  ],
];
const VECTORS = [
  Array.from({ length: 150 }, (_, i) => ({ id: `log-${i}`, vector: { pilot: 1 + (i % 7) / 4, [`##${i % 9}`]: 0.5 } })),
  [{ id: 'log-4', vector: { Ġharbour: 2.25, 'two words': 1 } }],
];
const TEXT_SEARCHES = [
  ['harbour pilots', { boost: { title: 2 }, snippet: true }],
  ['"tide tables" -title:log', { syntax: 'query', count: true }],
  ['café brücken 灯台 3.5', { limit: 100 }],
  ['schooner', { highlight: ['text'] }],
];
const APP_SEARCHES = [...TEXT_SEARCHES, ['wifi dwyer html', {}], ['lighthuse barki', { prefix: true, fuzzy: 'auto' }]];

/** By folder: the options, the features that they need, the documents of two commits, and searches that have hits. */
export const STORED_INDEXES = {
  app: { options: { preset: 'app' }, features: ['app'], searches: [...APP_SEARCHES, ['ferries', {}]] },
  'app-german-gamma': {
    options: { preset: 'app', language: 'de', codec: 'gamma' },
    features: ['app'],
    searches: [...APP_SEARCHES, ['bruecke', {}]],
  },
  'boolean-attributes': {
    options: { attributes: { isSigned: 'boolean' } },
    features: ['boolean-attributes'],
    searches: [['pilot', { filter: { isSigned: true }, facets: ['isSigned'] }]],
  },
  'keep-accents': { options: { keepAccents: true }, features: ['keep-accents'], searches: TEXT_SEARCHES },
  lucene: { options: { preset: 'lucene' }, features: ['keep-accents', 'lucene'], searches: TEXT_SEARCHES },
  sparse: {
    options: { preset: 'sparse', weightScale: 100 },
    features: ['keep-accents', 'sparse'],
    commits: VECTORS,
    searches: [[{ pilot: 1.5, '##3': 2, Ġharbour: 4 }, {}]],
  },
  'utf-tokens': { options: { utfTokens: true }, features: ['utf-tokens'], searches: TEXT_SEARCHES },
};

export const commitsOf = (name) => STORED_INDEXES[name].commits ?? LOGS;

export async function writeIndexNamed(name, path) {
  const indexer = await Indexer.open(path, STORED_INDEXES[name].options);
  const [first, second] = commitsOf(name);
  await indexer.add(first);
  await indexer.commit();
  await indexer.add(second);
  await indexer.delete(DELETED);
  await indexer.close();
}
