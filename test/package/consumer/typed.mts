// Compiled, never run: a document type given once flows everywhere, and every subpath has its types.
import { type Hit, Index, Indexer, MultiIndex } from 'airedale';

export * as cluster from 'airedale/cluster';
export * as compression from 'airedale/compression';
export * as evaluation from 'airedale/evaluation';
export * as structures from 'airedale/index';
export * as interchange from 'airedale/interchange';
export * as masking from 'airedale/masking';
export * as nlp from 'airedale/nlp';
export * as remote from 'airedale/remote';
export * as terms from 'airedale/terms';

interface Book {
  id: string;
  title: string;
  year: number;
  added?: Date;
  lent?: boolean;
  authors: { name: string }[];
}

const indexer = await Indexer.open<Book>('books.idx', {
  fields: ['title', 'authors.name'],
  attributes: { year: 'number' },
});
await indexer.add({ id: 'a', title: 'Moby-Dick', year: 1851, authors: [] });
const index = new MultiIndex([await indexer.openIndex()]);
const { hits } = index.search('whale', {
  boost: { title: 2 },
  filter: { year: { gte: 1800 }, added: { lt: '2020-01-01' } },
  facets: ['authors.name'],
});
export const year: number = hits[0].document.year;

// @ts-expect-error A book has a year.
await indexer.add({ id: 'b', title: 'Omoo', authors: [] });
// @ts-expect-error There is no such field.
await Indexer.open<Book>('books.idx', { fields: ['authors.born'] });
// @ts-expect-error A year is a number.
index.search('whale', { filter: { year: 'recent' } });
// @ts-expect-error There is no such property.
index.get('a')?.price;

const page = index.search('whale', {
  filter: { $or: [{ year: { not: new Set([1851]) } }, { $not: { 'authors.name': { all: ['a'] } } }], lent: true },
  sort: [{ by: '_score' }, { by: 'title', locale: 'de' }],
  facets: { year: { ranges: [1900] }, lent: { multiSelect: true } },
  highlight: ['title'],
  boostBy: { by: 'added' },
  distinct: 'authors.name',
});
export const marked: string | undefined = page.hits[0].highlights?.title?.text;
export const facet: string | number | undefined = page.facets?.year[0].value;
export const isLent: boolean = page.facets?.lent[0].value === true;
export const loose: Hit<object>[] = page.hits;
// @ts-expect-error A year is a number, at any depth.
index.search('whale', { filter: { $or: [{ year: { not: 'recent' } }] } });
// @ts-expect-error There is no such attribute.
index.search('whale', { facets: { price: {} } });
// @ts-expect-error There is no such field.
page.hits[0].highlights?.summary;
// @ts-expect-error A boolean gives no lift.
index.search('whale', { boostBy: { by: 'lent' } });

await indexer.update('a', { year: 1852, lent: undefined });
await indexer.reindex({ attributes: { 'authors.name': 'keyword' }, fields: null });
export const titles: string[] = Array.from(index.documents(), ({ title }) => title);
// @ts-expect-error A year is a number.
await indexer.update('a', { year: 'recent' });
// @ts-expect-error There is no such property.
await indexer.reindex({ attributes: { price: 'number' } });

// With no type, anything goes.
await Indexer.inMemory({ attributes: { tags: 'keyword' } }).add([{ id: 1, anything: true }]);
(await Index.open('books.idx')).search('', {
  filter: { tags: ['sea'], year: { lt: 5 }, $or: [{ a: { not: 1 } }, { $not: { b: true } }] },
  model: { name: 'PL2', c: 2 },
  sort: { by: 'year' },
});
