// The pruned path: it hands a query to the WebAssembly kernel, segment by segment.

import { newBitset } from '../../common/bitset.js';
import { checkTime, isTimed } from '../../common/work.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { DocumentFilter } from '../matching/filter.js';
import type { Matcher, MatchSet, SegmentSearch, SegmentTerms } from '../matching/matcher.js';
import { NO_MORE } from '../matching/matcher.js';
import type { WeightedPlan } from '../matching/weighted-plan.js';
import type { Norm } from '../models/saturation.js';
import { normOf } from '../models/saturation.js';
import type { Ranking } from '../protocol.js';
import { addClauses, addWords, canMatch } from './clauses.js';
import { Kernel } from './kernel.js';
import { setFilter } from './kernel-filter.js';
import { KernelMatches } from './kernel-matches.js';
import { QueryHost } from './query-host.js';
import { KernelTables } from './tables.js';

const HIT_BYTES = 16;
const HITS_PER_TIME_CHECK = 4096;
/** For queries that the kernel does not score by its own formula. */
const ANY_NORM: Norm = { base: 1, slope: 0 };

export class PrunedMatcher implements Matcher {
  private readonly cacheBytes: number;
  private started: Kernel | undefined;
  private startedTables: KernelTables | undefined;

  constructor(cacheBytes: number) {
    this.cacheBytes = cacheBytes;
  }

  get tables(): KernelTables {
    this.startedTables ??= new KernelTables(this.kernel);
    return this.startedTables;
  }

  rank(query: WeightedPlan, segments: readonly SegmentSearch[], limit: number, floor: number): Ranking {
    if (query.plan.matchesAll) return this.firstMatches(query, segments, limit);
    if (segments.length === 0 || query.plan.clauses.length === 0) return { docs: [], scores: [] };
    const { kernel } = this;
    const { exports } = kernel;
    const { app, model, plan } = query;
    const last = segments[segments.length - 1];
    const documents = last.base + last.reader.info.documents;
    const { base, slope } = model.saturation ? normOf(model.saturation, plan.collection) : ANY_NORM;
    const isByField = model.traits?.isByField ? 1 : 0;
    exports.beginQuery(
      Math.min(limit, documents),
      documents,
      floor,
      base,
      slope,
      (app ?? query).grid,
      isByField,
      isTimed() ? 1 : 0,
    );
    for (let i = 0; i < segments.length; i++) {
      const segment = segments[i];
      try {
        if (!this.begin(query, segment, segment.base, segment.filter)) continue;
        if (app || !model.saturation || query.hasPenalties) kernel.host = new QueryHost(kernel, query, segment.reader);
        if (app && addWords(kernel, query, app, segment)) exports.rankWords();
        else if (!app && addClauses(kernel, query, segment, true)) exports.rankMatches();
        kernel.host = undefined;
      } catch (error) {
        throw kernel.recover(error, segment.reader.file('inverted'));
      }
    }
    const count = exports.sortHits();
    const { f64, i32 } = kernel;
    const docs = new Array<number>(count);
    const scores = new Array<number>(count);
    for (let i = 0, at = exports.hitsAddress() >>> 0; i < count; i++, at += HIT_BYTES) {
      if (i % HITS_PER_TIME_CHECK === 0) checkTime();
      scores[i] = f64[at >>> 3];
      docs[i] = i32[(at >>> 2) + 3];
    }
    return { docs, scores };
  }

  mark(query: WeightedPlan, segment: SegmentTerms): Uint8Array {
    const { kernel } = this;
    const { documents } = segment.reader;
    if (this.markMatches(query, segment, undefined) === 0) return newBitset(documents);
    return kernel.bytes(kernel.exports.marksAddress(), (documents + 7) >> 3).slice();
  }

  select(query: WeightedPlan, segment: SegmentSearch): MatchSet {
    return new KernelMatches(this.kernel, segment.reader, this.markMatches(query, segment, segment.filter));
  }

  evict(reader: SegmentReader): void {
    this.started?.residents.evict(reader);
  }

  private get kernel(): Kernel {
    this.started ??= new Kernel(this.cacheBytes);
    return this.started;
  }

  /** Returns false when nothing in the segment can match. */
  private begin(
    { plan }: WeightedPlan,
    segment: SegmentTerms,
    base: number,
    filter: DocumentFilter | undefined,
  ): boolean {
    if (!canMatch(plan, segment)) return false;
    const { kernel } = this;
    const { reader } = segment;
    const { address, positions, lengths } = kernel.residents.begin(reader);
    let lists = 0;
    const { clauses } = plan;
    for (let i = 0; i < clauses.length; i++) lists += clauses[i].occur === 'not' ? clauses[i].terms.length : 1;
    kernel.exports.beginSegment(
      address,
      positions,
      lengths,
      reader.info.documents,
      base,
      lists,
      reader.layout.fields > 0 ? 1 : 0,
    );
    if (filter && !filter.acceptsAll) setFilter(kernel, reader, filter);
    return true;
  }

  /** Returns how many there are. With none, the kernel's marks mean nothing. */
  private markMatches(query: WeightedPlan, segment: SegmentTerms, filter: DocumentFilter | undefined): number {
    const { kernel } = this;
    try {
      kernel.exports.beginQuery(1, 0, -Infinity, ANY_NORM.base, ANY_NORM.slope, 0, 0, isTimed() ? 1 : 0);
      if (!this.begin(query, segment, 0, filter) || !addClauses(kernel, query, segment, false)) return 0;
      return kernel.exports.markMatches(query.plan.matchesAll ? 1 : 0);
    } catch (error) {
      throw kernel.recover(error, segment.reader.file('inverted'));
    }
  }

  /** Where nothing scores, the order added decides. */
  private firstMatches(query: WeightedPlan, segments: readonly SegmentSearch[], limit: number): Ranking {
    const docs: number[] = [];
    for (let i = 0; i < segments.length && docs.length < limit; i++) {
      this.select(query, segments[i]).visit((found, count) => {
        for (let at = 0; at < count && docs.length < limit; at++) docs.push(segments[i].base + found[at]);
        return docs.length < limit ? undefined : NO_MORE;
      });
    }
    return { docs, scores: docs.map(() => 0) };
  }
}
