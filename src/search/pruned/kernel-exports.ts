import type { PagedExports } from '../../index/postings/paged-kernel.js';

/** What kernel/search.main.ts exports; it and the files that it names say what each does. Booleans go as numbers. */
export interface KernelExports extends PagedExports {
  readonly FIELDS: WebAssembly.Global;
  readonly LISTED: WebAssembly.Global;
  readonly LISTED_UP_TO: WebAssembly.Global;
  readonly OUTPUT: WebAssembly.Global;
  readonly POSTINGS: WebAssembly.Global;
  recover(): void;

  reserveInput(bytes: number): number;
  findTerms(lexicon: number, count: number, postings: number): void;
  signatureBytes(keys: number): number;
  writeSignatures(table: number, signatures: number, first: number, end: number): void;
  walk(
    table: number,
    signatures: number,
    length: number,
    distance: number,
    prefix: number,
    suffix: number,
    best: number,
    isTimed: number,
  ): number;
  readIds(file: number, directory: number, ranks: number, width: number, count: number): void;

  beginQuery(
    limit: number,
    documents: number,
    floor: number,
    base: number,
    slope: number,
    grid: number,
    isByField: number,
    isTimed: number,
  ): void;
  beginSegment(
    postings: number,
    positions: number,
    lengths: number,
    documents: number,
    base: number,
    lists: number,
    hasFields: number,
  ): void;
  allocateForSegment(bytes: number): number;
  newTest(kind: number, next: number, child: number, column: number, low: number, span: number, bits: number): number;
  setFilter(root: number, deleted: number, without: number): void;

  allowPenalties(): void;
  beginClause(clause: number, weight: number, boost: number, fields: number): number;
  addTerm(occur: number, offset: number, size: number, count: number, maxFrequency: number): void;
  addMember(scale: number, bonus: number, offset: number, size: number, count: number, maxFrequency: number): void;
  addGroup(occur: number, mode: number): void;
  addPhraseWord(place: number, repeats: number, offset: number, size: number, count: number, positions: number): void;
  addPhrase(occur: number, window: number, maxFrequency: number): void;
  rankMatches(): void;

  beginWords(
    total: number,
    level: number,
    typed: number,
    length: number,
    bestFit: number,
    title: number,
    soleField: number,
    fields: number,
  ): number;
  beginWord(weight: number, position: number, isRequired: number, neighbour: number): number;
  addWordTerm(
    closeness: number,
    fit: number,
    span: number,
    offset: number,
    size: number,
    count: number,
    positions: number,
  ): void;
  endWord(): void;
  rankWords(): void;

  sortHits(): number;
  hitsAddress(): number;

  markMatches(matchesAll: number): number;
  marksAddress(): number;
  tallyMarks(column: number, size: number): number;
  listMarks(from: number, wanted: number, column: number, low: number, span: number): number;
}
