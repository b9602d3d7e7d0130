import { lastAtMost, sumOf } from '../../common/arrays.js';
import { hasBit } from '../../common/bitset.js';
import { invalidOption } from '../../common/options.js';
import { checkTime, spend } from '../../common/work.js';
import type { TermCounts } from '../../index/lexicon/entry.js';
import type { TermPostings } from '../../index/lexicon/lexicon-cursor.js';
import type { FoundPostings, TermFinder } from '../../index/lexicon/multi-lexicon.js';
import { MultiLexicon } from '../../index/lexicon/multi-lexicon.js';
import type { Manifest } from '../../index/manifest.js';
import { END_OF_POSTINGS } from '../../index/postings/postings.js';
import { isLive, type LiveSegment, type SegmentReader } from '../../index/segment/segment-reader.js';
import type { IndexSettings } from '../../index/settings.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { collectTop, type ShardSearch } from '../collectors/top.js';
import { exhaustiveMatcher, scoreClauses } from '../exhaustive/exhaustive-matcher.js';
import { DocumentFilter } from '../matching/filter.js';
import type { Matcher, SegmentSearch, SegmentTerms } from '../matching/matcher.js';
import { WeightedPlan } from '../matching/weighted-plan.js';
import type {
  ClauseScore,
  ExplainRequest,
  Fetched,
  FetchRequest,
  RequestOf,
  ShardOperations,
  ShardTotals,
  TermVector,
  TopReply,
  TopRequest,
  WordMatch,
  WordsRequest,
} from '../protocol.js';
import { canPrune } from '../pruned/can-prune.js';
import type { PrunedMatcher } from '../pruned/pruned-matcher.js';
import type { Clause, Plan } from '../query/clause.js';
import { isPositional, newClause } from '../query/clause.js';
import type { QueryNode } from '../query/tree.js';
import { allOf, EVERYTHING } from '../query/tree.js';
import { WordFinder } from '../words/find-words.js';
import { TermPlaces } from './term-places.js';
import { addTotals } from './totals.js';

const FETCHED_AT_ONCE = 1024;
const NO_TERMS = new TermPlaces([]);
const NO_POSTINGS: readonly FoundPostings[] = [];

const within = (docs: readonly number[], start: number, end: number): number[] =>
  docs.filter((doc) => doc >= start && doc < end);

/** One commit of one index, answering the steps of searches. Documents are numbered through its segments in order. */
export class Snapshot implements ShardOperations, TermFinder {
  readonly manifest: Manifest;
  readonly settings: IndexSettings;
  readonly pipeline: TermPipeline;
  readonly segments: readonly LiveSegment[];
  readonly readers: readonly SegmentReader[];
  readonly totals: ShardTotals;
  private readonly bases: readonly number[];
  private readonly pruned: PrunedMatcher;
  private terms: MultiLexicon | undefined;
  /** What the last `statistics` step found in each segment, so that the next step need not look it up again. */
  private counted = NO_TERMS;
  private countedPostings = NO_POSTINGS;
  /** It keeps the same of the last `words` step, until the search has ranked. */
  private finder: WordFinder | undefined = undefined;

  constructor(manifest: Manifest, pipeline: TermPipeline, segments: readonly LiveSegment[], pruned: PrunedMatcher) {
    this.manifest = manifest;
    this.settings = manifest.settings;
    this.pipeline = pipeline;
    this.segments = segments;
    this.readers = segments.map(({ reader }) => reader);
    this.pruned = pruned;
    this.totals = addTotals(manifest.settings, manifest.segments);
    this.bases = segments.map((_, i) => sumOf(manifest.segments.slice(0, i), (info) => info.documents));
  }

  get lexicon(): MultiLexicon {
    this.terms ??= new MultiLexicon(this.readers.map(({ lexicon }) => lexicon));
    return this.terms;
  }

  statistics(terms: readonly string[]): TermCounts[] {
    const { counts, postings } = this.lexicon.lookUp(terms, this);
    this.counted = new TermPlaces(terms);
    this.countedPostings = postings;
    return counts;
  }

  words(request: WordsRequest): WordMatch[][] {
    this.finder ??= this.wordFinder(this.readers);
    return this.finder.find(request);
  }

  wordFinder(readers: readonly SegmentReader[]): WordFinder {
    return new WordFinder(readers, this.pruned.tables);
  }

  /** How the lexicons are read. */
  find(segment: number, terms: readonly string[]): FoundPostings {
    const { reader } = this.segments[segment];
    const walked = this.finder?.walked?.[segment];
    if (!walked || walked.size === 0) return this.pruned.tables.findTerms(reader, terms);
    const missing: string[] = [];
    const postings = new Array<TermPostings | undefined>(terms.length);
    for (let i = 0; i < terms.length; i++) {
      spend();
      postings[i] = walked.get(terms[i]);
      if (!postings[i]) missing.push(terms[i]);
    }
    if (missing.length === 0) return postings;
    const found = this.pruned.tables.findTerms(reader, missing);
    for (let i = 0, taken = 0; taken < found.length; i++) postings[i] ??= found[taken++];
    return postings;
  }

  live(terms: readonly string[]): boolean[] {
    return terms.map((term) =>
      this.segments.some((segment) => {
        const postings = segment.reader.lexicon.find(term);
        if (!postings || !segment.deleted) return postings !== undefined;
        const cursor = segment.reader.newCursor().reset(postings);
        while (cursor.next() !== END_OF_POSTINGS) if (isLive(segment, cursor.doc)) return true;
        return false;
      }),
    );
  }

  together({ plan, terms }: RequestOf<'together'>): number[] {
    const query = this.weigh(plan);
    const counts = terms.map(() => 0);
    for (const segment of this.searches(query, EVERYTHING, -1)) {
      const marks = this.matcherFor(query, [segment]).mark(query, segment);
      const cursor = segment.reader.newCursor();
      for (const [i, term] of terms.entries()) {
        const postings = segment.reader.lexicon.find(term);
        if (!postings) continue;
        for (let doc = cursor.reset(postings).next(); doc !== END_OF_POSTINGS; doc = cursor.next()) {
          if (hasBit(marks, doc) && segment.filter.accepts(doc)) counts[i]++;
        }
      }
    }
    return counts;
  }

  /** `floor` is a score that other shards have already made too low. */
  top(request: TopRequest, floor = -Infinity): TopReply {
    if (this.finder) this.finder.walked = undefined;
    try {
      return this.rank(request, floor);
    } finally {
      // Or each of many open indexes would keep the terms of its last query.
      this.counted = NO_TERMS;
      this.countedPostings = NO_POSTINGS;
    }
  }

  fetch({ docs, store }: FetchRequest): Fetched[] {
    const fetched = new Array<Fetched>(docs.length);
    for (let i = 0; i < docs.length; i++) this.checkDocument(docs[i]);
    for (let start = 0; start < docs.length; start += FETCHED_AT_ONCE) {
      checkTime();
      this.fetchIds(docs.length > FETCHED_AT_ONCE ? docs.slice(start, start + FETCHED_AT_ONCE) : docs, fetched, start);
    }
    // So many documents would only push each other, and all else, out of the cache.
    const isPassing = docs.length > FETCHED_AT_ONCE;
    for (let i = 0; store && i < docs.length; i++) {
      checkTime();
      const index = this.segmentOf(docs[i]);
      fetched[i] = {
        id: fetched[i].id,
        document: this.segments[index].reader.document(docs[i] - this.bases[index], true, isPassing),
      };
    }
    return fetched;
  }

  vectors(docs: readonly number[]): TermVector[] {
    return docs.map((doc) => {
      const index = this.segmentOf(doc);
      const { direct, lexicon } = this.segments[index].reader;
      const vector: TermVector = { terms: [], frequencies: [] };
      for (const cursor = direct.terms(doc - this.bases[index]); cursor.next() !== END_OF_POSTINGS; ) {
        spend();
        vector.terms.push(lexicon.seekId(cursor.doc).text());
        vector.frequencies.push(cursor.frequency);
      }
      return vector;
    });
  }

  locate(id: string): number {
    for (const [index, segment] of this.segments.entries()) {
      const doc = segment.reader.ids.docOf(id);
      if (doc >= 0 && isLive(segment, doc)) return this.bases[index] + doc;
    }
    return -1;
  }

  explain({ plan, docs }: ExplainRequest): ClauseScore[][] {
    const query = this.weigh({ ...plan, condition: undefined });
    const ascending = [...new Set(docs)].sort((a, b) => a - b);
    const parts = new Map<number, ClauseScore[]>();
    for (const [index, segment] of this.searches(query, EVERYTHING, -1).entries()) {
      checkTime();
      const own = ascending.filter((doc) => this.segmentOf(doc) === index);
      if (own.length === 0) continue;
      for (const [i, scores] of scoreClauses(
        query,
        segment,
        own.map((doc) => doc - segment.base),
      ).entries())
        parts.set(own[i], scores);
    }
    return docs.map((doc) => parts.get(doc) ?? []);
  }

  private fetchIds(docs: readonly number[], fetched: Fetched[], at: number): void {
    const { segments, bases } = this;
    for (let index = 0; index < segments.length; index++) {
      const { reader } = segments[index];
      const base = bases[index];
      const end = base + reader.documents;
      const own = segments.length === 1 ? docs : within(docs, base, end);
      if (own.length === 0) continue;
      const ids = this.pruned.tables.ids(reader, own, base);
      for (let i = 0, taken = 0; taken < own.length; i++)
        if (docs[i] >= base && docs[i] < end) fetched[at + i] = { id: ids[taken++], document: undefined };
    }
  }

  private rank(request: TopRequest, floor: number): TopReply {
    const { limit, without } = request;
    const query = this.weigh(request.plan);
    const segments = this.searches(query, request.filter, without);
    if (limit === 0 || request.sort || request.lift || request.distinct || request.count || request.facets.length > 0)
      return collectTop(this.shardSearch(request, query, segments), request, floor);
    const matcher = request.exhaustive ? exhaustiveMatcher : this.matcherFor(query, segments);
    return matcher.rank(query, segments, limit, floor);
  }

  private weigh(plan: Plan): WeightedPlan {
    return new WeightedPlan(plan, this.settings.preset === 'terrier');
  }

  private postingsOf(segment: number, term: string): TermPostings | undefined {
    const place = this.counted.indexOf(term);
    return place >= 0 ? this.countedPostings[segment][place] : this.find(segment, [term])[0];
  }

  private matcherFor(query: WeightedPlan, segments: readonly SegmentTerms[]): Matcher {
    return canPrune(query, segments) ? this.pruned : exhaustiveMatcher;
  }

  private shardSearch(request: TopRequest, query: WeightedPlan, segments: readonly SegmentSearch[]): ShardSearch {
    const segmentsUnder = (filter: QueryNode): SegmentSearch[] => this.searches(query, filter, request.without);
    // Such a facet may count in segments that the search's own filter rules out.
    const reached = request.facets.some(({ multiSelect }) => multiSelect) ? segmentsUnder(EVERYTHING) : segments;
    const matcher = request.exhaustive ? exhaustiveMatcher : this.matcherFor(query, reached);
    return { query, matcher, segments, segmentsUnder };
  }

  /** The segments in which the filter could accept a document. */
  private searches(query: WeightedPlan, wanted: QueryNode, without: number): SegmentSearch[] {
    const { condition } = query.plan;
    const tree = condition ? allOf([wanted, condition]) : wanted;
    const searches = new Array<SegmentSearch>(this.segments.length);
    let count = 0;
    for (let index = 0; index < this.segments.length; index++) {
      const segment = this.segments[index];
      const { reader } = segment;
      const base = this.bases[index];
      const find = (term: string): TermPostings | undefined => this.postingsOf(index, term);
      const filter = new DocumentFilter(segment, tree, without - base, (clause) =>
        this.matchesOf(clause, query.plan, { reader, find }),
      );
      if (!filter.acceptsNone) searches[count++] = { reader, base, filter, find };
    }
    return count < searches.length ? searches.slice(0, count) : searches;
  }

  private matchesOf(clause: Clause, plan: Plan, segment: SegmentTerms): Uint8Array {
    const words = isPositional(clause)
      ? [...new Set(clause.terms)].map((term) => newClause('term', 'must', [term], 0, clause.field))
      : [];
    const clauses = [...words, { ...clause, occur: 'must' as const }].map((own) => ({ ...own, scores: false }));
    const boosts = clause.occur === 'not' ? undefined : plan.boosts;
    const alone = this.weigh({ ...plan, clauses, boosts, model: undefined, app: undefined, matchesAll: false });
    return this.matcherFor(alone, [segment]).mark(alone, segment);
  }

  private checkDocument(doc: number): void {
    if (!(doc >= 0 && doc < this.totals.documents)) throw invalidOption(`the shard has no document ${doc}`);
  }

  private segmentOf(doc: number): number {
    this.checkDocument(doc);
    return lastAtMost(this.bases, doc);
  }
}
