// The flags that name indexes and set them up.
import { existsSync } from 'node:fs';
import { Indexer, type IndexerOptions } from '../api/indexer.js';
import { ShardedIndexer } from '../api/sharded-indexer.js';
import { invalidOption, shown } from '../common/options.js';
import { readWordList } from '../formats/word-list.js';
import { readManifest } from '../index/manifest.js';
import { DiskDirectory } from '../platform/node/disk-directory.js';
import { MultiIndex } from '../search/multi-index.js';
import { Index, type IndexOptions } from '../search/single-index.js';
import { hasStopList } from '../terms/languages.js';
import type { PipelineOptions } from '../terms/pipeline.js';
import type { Arguments, Command } from './command.js';
import { printWarning } from './warnings.js';

type Flags = Command['flags'];

export const ONE_INDEX: Flags = { index: { short: 'i', value: 'DIR', help: "the index's folder" } };
export const SHARDS: Flags = {
  index: { short: 'i', value: 'DIR', multiple: true, help: "the index's folder; once for each shard" },
};

export const PARTS_FLAG: Flags = {
  parts: { value: 'FILE', help: 'a module that exports your own tokenizer or stages' },
};

/** For the commands that use `withIndex`. */
export const READING_FLAGS: Flags = {
  ...SHARDS,
  reader: { value: 'NAME', help: 'buffered (the default), memory or mmap' },
  'cache-bytes': { value: 'SIZE', help: 'pages to keep in memory, such as 96M' },
};

export const PIPELINE_FLAGS: Flags = {
  preset: {
    value: 'NAME',
    help: "app: analysis and ranking for a search box; terrier: Terrier's tokenizer, positions, TREC parsing and query weights; lucene: the terms of Lucene's EnglishAnalyzer; sparse: terms and weights from a learned model",
  },
  language: { value: 'NAME', help: 'chooses the stemmer and the stop list; English by default' },
  stopwords: { value: 'FILE|LANG', help: 'a file of stop words, a language (en by default), or none' },
  'keep-stopwords': { help: 'index stop words, for phrases such as "to be or not to be"' },
  stemmer: { value: 'NAME', help: 'porter (the default), weak-porter, a Snowball language, or none' },
  'keep-accents': { help: 'make café and cafe two terms' },
  'utf-tokens': { help: "split text as Terrier's UTFTokeniser does" },
};

export const INDEXER_FLAGS: Flags = {
  ...PIPELINE_FLAGS,
  fields: { value: 'A,B', multiple: true, help: 'the text fields; by default every string but the id and attributes' },
  attributes: {
    value: 'NAME:TYPE',
    multiple: true,
    help: 'keyword, number, date or boolean values for filters, facets and sorting',
  },
  'title-field': {
    value: 'NAME',
    help: 'under the app preset, the field that names a document; title or name by default',
  },
  'weight-scale': { value: 'N', help: "under the sparse preset, multiply documents' weights by N and round them" },
  'no-positions': { help: 'leave out positions, which phrases need' },
  'no-direct': { help: 'leave out the direct file, which query expansion needs' },
  'no-store': { help: 'leave out the documents themselves' },
  codec: { value: 'NAME', help: 'packed (the default) or gamma' },
  'memory-budget': { value: 'SIZE', help: 'memory for buffering documents, such as 256M' },
  threads: { value: 'N', help: 'worker threads; by default one for each core, up to four' },
  'fan-in': { value: 'N', help: 'temporary lexicons merged at a time (16)' },
};

/** The `NAME:VALUE` or `NAME=VALUE` items of a flag. */
export function pairs(items: readonly string[], flag: string): [string, string][] {
  return items.map((item) => {
    const match = /^(.+)[:=]([^:=]+)$/s.exec(item);
    if (!match) throw invalidOption(`--${flag} takes NAME:VALUE, not ${shown(item)}`);
    return [match[1].trim(), match[2].trim()];
  });
}

function size(args: Arguments, flag: string): number | undefined {
  const text = args.text(flag);
  if (text === undefined) return undefined;
  const match = /^(\d+(?:\.\d+)?) ?([kmg]?)(?:i?b)?$/i.exec(text);
  if (!match) throw invalidOption(`--${flag} takes a size such as 256M, not ${shown(text)}`);
  return Math.round(Number(match[1]) * 1024 ** ['', 'k', 'm', 'g'].indexOf(match[2].toLowerCase()));
}

export function pipelineOptions(args: Arguments): PipelineOptions {
  const stopwords = args.text('stopwords');
  const isFile = stopwords !== undefined && !hasStopList(stopwords) && (existsSync(stopwords) || /\W/.test(stopwords));
  return {
    preset: args.text('preset') as PipelineOptions['preset'],
    language: args.text('language'),
    stopwords: isFile ? readWordList(stopwords, { encoding: args.text('encoding') }) : stopwords,
    keepStopwords: args.has('keep-stopwords') || undefined,
    stemmer: args.text('stemmer'),
    keepAccents: args.has('keep-accents') || undefined,
    utfTokens: args.has('utf-tokens') || undefined,
  };
}

/** A flag that is not given leaves its option undefined, so an existing index's setting stands. */
export function indexerOptions(args: Arguments): IndexerOptions {
  const unless = (flag: string): false | undefined => (args.has(flag) ? false : undefined);
  const attributes = args.list('attributes');
  return {
    ...pipelineOptions(args),
    fields: args.list('fields'),
    titleField: args.text('title-field'),
    attributes: attributes && (Object.fromEntries(pairs(attributes, 'attributes')) as IndexerOptions['attributes']),
    weightScale: args.number('weight-scale'),
    positions: unless('no-positions'),
    direct: unless('no-direct'),
    store: unless('no-store'),
    codec: args.text('codec') as IndexerOptions['codec'],
    memoryBudget: size(args, 'memory-budget'),
    threads: args.number('threads'),
    fanIn: args.number('fan-in'),
    onWarning: printWarning,
  };
}

export function indexPaths(args: Arguments): string[] {
  args.required('index');
  return args.all('index');
}

export const readingOptions = (args: Arguments): IndexOptions => ({
  reader: args.text('reader') as IndexOptions['reader'],
  cacheBytes: size(args, 'cache-bytes'),
});

/** Opens the index, or the shards as one, for as long as `use` takes. */
export async function withIndex<T>(args: Arguments, use: (index: Index | MultiIndex) => T | Promise<T>): Promise<T> {
  const paths = indexPaths(args);
  const index = await (paths.length === 1
    ? Index.open(paths[0], readingOptions(args))
    : MultiIndex.open(paths, readingOptions(args)));
  try {
    return await use(index);
  } finally {
    await index.close();
  }
}

/** Opens the index or the shards for writing. Whatever `use` leaves uncommitted is dropped. */
export async function withIndexer<T>(
  paths: readonly string[],
  options: IndexerOptions,
  use: (indexer: Indexer | ShardedIndexer) => Promise<T>,
): Promise<T> {
  const indexer = await (paths.length === 1 ? Indexer.open(paths[0], options) : ShardedIndexer.open(paths, options));
  try {
    return await use(indexer);
  } finally {
    await indexer.abandon();
  }
}

/** The paths of `-i`, each of which must already hold an index. */
export function existingPaths(args: Arguments): string[] {
  for (const path of indexPaths(args)) readManifest(new DiskDirectory(path));
  return indexPaths(args);
}
