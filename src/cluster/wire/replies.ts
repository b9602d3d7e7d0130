// What a cluster accepts from a shard. A reply must also fit its request, so that a short one cannot pass unseen.

import { type ErrorCode, messageOf } from '../../common/errors.js';
import { ATTRIBUTE_TYPES } from '../../index/documents/attribute-values.js';
import type { History } from '../../index/history.js';
import type { TermCounts } from '../../index/lexicon/entry.js';
import { CODECS } from '../../index/postings/codecs.js';
import type { FieldInfo } from '../../index/segment/segment-info.js';
import type { IndexSettings, PartInfo } from '../../index/settings.js';
import { APP_PARTS } from '../../search/matching/app-weights.js';
import type {
  ClauseScore,
  FacetReply,
  Fetched,
  KeyValue,
  Operation,
  ReplyOf,
  RequestOf,
  ShardTotals,
  TermVector,
  TopReply,
  TopRequest,
  WordMatch,
} from '../../search/protocol.js';
import { PRESETS } from '../../terms/pipeline.js';
import { unpackDocument } from './messages.js';
import { attributeValue } from './requests.js';
import {
  choice,
  count,
  dictionary,
  exactly,
  flag,
  integer,
  list,
  matching,
  number,
  optional,
  record,
  refuse,
  type Shape,
  text,
  where,
} from './shapes.js';

export type CommitOrder = History & { readonly writtenAt: number };

/** One commit of a shard. */
export interface ShardState {
  /** A hash of the commit's content, and so the same on every replica that has it. */
  readonly commit: string;
  /** What orders the commits of a shard. `writtenAt` is when the replica's folder got this one, in milliseconds. */
  readonly order?: CommitOrder;
  readonly settings: IndexSettings;
  readonly totals: ShardTotals;
  readonly deleted: number;
  readonly segments: number;
  readonly bytes: number;
}

export interface Refusal {
  readonly code: ErrorCode;
  readonly reason: string;
}

export const digest = matching(/^[0-9a-f]{64}$/);

/** A code that this release does not know passes, as it would from a newer release in process. */
export const refusalShape = record<Refusal>({ code: matching(/^[A-Z_]{1,40}$/) as Shape<ErrorCode>, reason: text });

const part = record<PartInfo>({
  name: text,
  saved: optional(record<NonNullable<PartInfo['saved']>>({ size: count, checksum: count, number: count, digest })),
});

export const settingsShape = record<IndexSettings>({
  preset: optional(choice(PRESETS)),
  language: optional(text),
  titleField: optional(text),
  tokenizer: optional(part),
  stopwords: list(text),
  keepStopwords: flag,
  stages: list(part),
  stemmer: text,
  keepAccents: optional(flag),
  utfTokens: optional(flag),
  weightScale: optional(number()),
  fields: optional(list(text)),
  attributes: dictionary(choice(ATTRIBUTE_TYPES)),
  positions: flag,
  direct: flag,
  store: flag,
  codec: choice(CODECS),
});

export const stateShape = record<ShardState>({
  commit: digest,
  order: optional(record<CommitOrder>({ origin: optional(count), changes: count, writtenAt: number() })),
  settings: settingsShape,
  totals: record<ShardTotals>({
    documents: count,
    tokens: count,
    fields: list(record<FieldInfo>({ name: text, tokens: count, documents: optional(count) })),
  }),
  deleted: count,
  segments: count,
  bytes: count,
});

export const storedDocument: Shape<Record<string, unknown>> = (value, name) => {
  try {
    return unpackDocument(text(value, name));
  } catch (error) {
    return refuse(name, `a stored document (${messageOf(error)})`);
  }
};

const finite = number();
const absent = (): undefined => undefined;
const counts = record<TermCounts>({ documentFrequency: count, frequency: count, maxFrequency: count });
const match = record<WordMatch>({ key: text, isTerm: flag, distance: count, frequency: count });
const clauseScore = record<ClauseScore>({ score: finite, frequency: finite });
const sortKey: Shape<KeyValue> = (value, name) => (value === null ? null : attributeValue(value, name));
const vector = where(
  record<TermVector>({ terms: list(text), frequencies: list(count) }),
  ({ terms, frequencies }) => terms.length === frequencies.length,
  'given a frequency for each term',
);

const facet = record<FacetReply>({
  values: list(attributeValue),
  counts: list(count),
  extremes: where(list(attributeValue, 2), ({ length }) => length !== 1, 'two values or none'),
});

const top = (request: TopRequest): Shape<TopReply> =>
  where(
    record<TopReply>({
      docs: list(count, request.limit),
      scores: list(finite),
      keys: request.sort ? exactly(request.sort.length, list(sortKey)) : absent,
      groups: request.distinct ? list(sortKey) : absent,
      values: request.count && request.distinct?.listsValues ? list(attributeValue) : absent,
      total: request.count ? count : absent,
      facets: request.facets.length > 0 ? exactly(request.facets.length, facet) : absent,
    }),
    ({ docs, scores, keys = [], groups = docs, facets = [] }) =>
      [scores, ...keys, groups].every(({ length }) => length === docs.length) &&
      request.facets.every(
        ({ ranges }, i) => facets[i].counts.length === (ranges ? ranges.length + 1 : facets[i].values.length),
      ),
    'given a score and a key for each document, and a count for each value or range',
  );

export const REPLY_SHAPES: { readonly [O in Operation]: (request: RequestOf<O>) => Shape<ReplyOf<O>> } = {
  statistics: (terms) => exactly(terms.length, counts),
  words: ({ patterns }) => exactly(patterns.length, list(match)),
  live: (terms) => exactly(terms.length, flag),
  together: ({ terms }) => exactly(terms.length, count),
  top,
  fetch: ({ docs, store }) =>
    exactly(docs.length, record<Fetched>({ id: text, document: store ? storedDocument : absent })),
  vectors: (docs) => exactly(docs.length, vector),
  locate: () => integer(-1),
  explain: ({ plan, docs }) =>
    exactly(docs.length, exactly(plan.clauses.length + (plan.app ? APP_PARTS.length : 0), clauseScore)),
};
