import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { FieldMatch } from '../models/model.js';
import type { Clause, Plan } from '../query/clause.js';

/** Shows a model the fields of a match in one segment, under the collection's field numbers. */
export abstract class FieldView implements FieldMatch {
  doc = 0;
  protected readonly reader: SegmentReader;
  private readonly boosts: readonly number[] | undefined;
  /** The segment's number for each field, and -1 for one that it lacks or that the clause leaves out. */
  private readonly numbers: readonly number[];

  constructor({ collection, boosts }: Plan, clause: Clause, reader: SegmentReader) {
    const own = new Map(reader.info.fields.map(({ name }, number) => [name, number]));
    this.reader = reader;
    this.boosts = boosts;
    this.numbers = collection.fields.map(({ name }) => ((clause.field ?? name) === name ? (own.get(name) ?? -1) : -1));
  }

  frequency(field: number): number {
    return this.numbers[field] < 0 ? 0 : this.frequencyIn(this.numbers[field]);
  }

  length(field: number): number {
    return this.reader.fieldLengths(this.numbers[field])?.[this.doc] ?? 0;
  }

  boost(field: number): number {
    return this.boosts?.[field] ?? 1;
  }

  /** By the segment's number. */
  protected abstract frequencyIn(field: number): number;
}
