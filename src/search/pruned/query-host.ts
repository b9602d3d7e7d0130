import type { SegmentReader } from '../../index/segment/segment-reader.js';
import { FieldView } from '../matching/field-view.js';
import type { WeightedPlan } from '../matching/weighted-plan.js';
import type { FieldMatch, ScoreBound, TermScorer } from '../models/model.js';
import { finalScore, onGrid } from '../models/saturation.js';
import type { Kernel, KernelHost } from './kernel.js';

/** Covers the rounding errors of a bound and of the score that it bounds. */
const BOUND_MARGIN = 1e-9;

/** The fields of the posting that the kernel has in hand. */
class PostingFields extends FieldView {
  kernel: Kernel | undefined;
  /** How many fields the kernel has listed; -1 in a segment whose postings have none, where `total` is the frequency. */
  listed = 0;
  total = 0;
  private address = 0;

  protected frequencyIn(field: number): number {
    if (this.listed < 0) return field === this.reader.soleField ? this.total : 0;
    const { i32, exports } = this.kernel as Kernel;
    this.address ||= exports.FIELDS.value >>> 2;
    for (let at = this.address; at < this.address + this.listed * 2; at += 2) if (i32[at] === field) return i32[at + 1];
    return 0;
  }
}

/** Answers the kernel about one query in one segment. */
export class QueryHost implements KernelHost {
  private readonly kernel: Kernel;
  private readonly query: WeightedPlan;
  private readonly reader: SegmentReader;
  private readonly scorers: (TermScorer | undefined)[] = [];
  private readonly bounds: (ScoreBound | undefined)[] = [];
  private readonly fields: (PostingFields | undefined)[] = [];

  constructor(kernel: Kernel, query: WeightedPlan, reader: SegmentReader) {
    this.kernel = kernel;
    this.query = query;
    this.reader = reader;
  }

  score(clause: number, frequency: number, length: number, fields?: FieldMatch): number {
    this.scorers[clause] ??= this.query.scorer(clause);
    return finalScore(this.scorers[clause](frequency, length, fields), this.query.grid);
  }

  scoreByField(clause: number, frequency: number, length: number, doc: number, listed: number): number {
    const { plan } = this.query;
    if (plan.collection.fields.length === 0) return this.score(clause, frequency, length);
    this.fields[clause] ??= new PostingFields(plan, plan.clauses[clause], this.reader);
    const fields = this.fields[clause];
    fields.kernel = this.kernel;
    fields.doc = doc;
    fields.listed = listed;
    fields.total = frequency;
    return this.score(clause, frequency, length, fields);
  }

  bound(clause: number, frequency: number, length: number): number {
    this.bounds[clause] ??= this.query.bound(clause);
    const bound = this.bounds[clause](frequency, length);
    const { grid } = this.query;
    return Math.min(grid, onGrid((bound > 0 ? bound * (1 + BOUND_MARGIN) : 0) + grid * 1e-15, grid));
  }

  fieldLengths(field: number): number {
    return this.kernel.residents.array(this.reader, this.reader.fieldLengths(field) as Uint32Array);
  }
}
