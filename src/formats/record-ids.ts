// Parsers say which id each record has, if any. Here it is settled what that means for the file as a whole.
import { counted } from '../common/counted.js';
import { shown } from '../common/options.js';
import {
  type DocumentRecord,
  detached,
  type GoodRecord,
  type NamelessRecord,
  type ParsedRecord,
  type RecordSink,
} from './records.js';

/** The first records of a file decide how all of them get their ids. */
const DECIDING_RECORDS = 200;
/** Fewer records than this do not show that a property called `id` is something else. */
const LEAST_EVIDENCE = 20;
/** Repeated ids are looked for among this many records of a file, which bounds the memory. */
const WATCHED_RECORDS = 10_000;
/** A file in which fewer records than this share have ids is one without them. */
const FEW_IDS = 0.1;
const NEARLY_ALL = 0.95;
const MAX_CANDIDATES = 32;
const ID_LIKE = /^\S{1,100}$/;

/** Counts the ids that repeat, and finds the properties that would do better. */
class RepeatWatch {
  records = 0;
  repeats = 0;
  firstRepeat?: Pick<GoodRecord, 'line' | 'idKey'>;
  private readonly ids = new Set<string>();
  /** The values of each property that has had a different one in every record. */
  private candidates?: Map<string, Set<string>>;

  add({ id, idKey, line, document }: GoodRecord): void {
    this.records++;
    if (this.ids.has(id)) {
      this.repeats++;
      this.firstRepeat ??= { line, idKey };
    } else this.ids.add(detached(id));
    const keys = this.candidates ? [] : Object.keys(document).slice(0, MAX_CANDIDATES);
    this.candidates ??= new Map(keys.map((key) => [key, new Set()]));
    for (const [key, values] of this.candidates) {
      const value = document[key];
      const text = typeof value === 'string' || Number.isInteger(value) ? String(value) : '';
      if (!ID_LIKE.test(text) || values.has(text)) this.candidates.delete(key);
      else values.add(detached(text));
    }
  }

  /** A name that ends in `id` comes first. */
  get uniqueProperty(): string | undefined {
    const names = [...(this.candidates?.keys() ?? [])];
    return names.find((name) => /id$/i.test(name)) ?? names[0];
  }
}

/**
 * Whether `id` names something other than the rows, as a state's does beside each of its figures: it nearly always
 * repeats, or it mostly does and nothing else names a row either.
 */
function isForeignKey(records: readonly GoodRecord[], watch: RepeatWatch): boolean {
  if (records.length >= DECIDING_RECORDS / 2 && watch.repeats > records.length * NEARLY_ALL) return true;
  const isText = (value: unknown): boolean => typeof value === 'string' && /\p{L}/u.test(value);
  const hasOwnText = (key: string): boolean =>
    new Set(records.map(({ document }) => document[key]).filter(isText)).size > records.length / 2;
  return (
    records.length >= LEAST_EVIDENCE &&
    watch.repeats > records.length / 2 &&
    !watch.uniqueProperty &&
    !Object.keys(records[0].document).some(hasOwnText)
  );
}

/** Gives the records of one file their ids, and says what was guessed. */
export class RecordIds {
  /** The properties that the ids came from. */
  readonly properties = new Set<string>();
  /** Which records are numbered: in a file whose records have ids, one without is a mistake. */
  private numbering?: 'none' | 'nameless' | 'all';
  private count = 0;
  private hasNoted = false;
  private readonly watch = new RepeatWatch();

  /** `prefix` gives what stands before a record's number: the file's path, or a stream's checksum. */
  constructor(
    private readonly sink: RecordSink,
    private readonly prefix: () => string,
  ) {}

  assign(parsed: readonly ParsedRecord[]): DocumentRecord[] {
    this.numbering ??= this.decide(parsed.slice(0, DECIDING_RECORDS));
    return parsed.map((record) => {
      this.count++;
      if ('error' in record) return record;
      if (this.numbering === 'all' || (this.numbering === 'nameless' && 'lack' in record)) return this.numbered(record);
      const { file, line } = record;
      if ('lack' in record) return { file, line, error: this.sink.error(line, record.lack()) };
      if (this.sink.hasNamedRecords && record.idKey !== undefined && this.properties.size < MAX_CANDIDATES)
        this.properties.add(record.idKey);
      if (this.watch.records < WATCHED_RECORDS) this.watch.add(record);
      return record;
    });
  }

  end(): void {
    const { records, repeats, firstRepeat, uniqueProperty } = this.watch;
    const areMany = repeats >= records / 4 || (repeats >= 10 && repeats >= records / 20);
    if (!firstRepeat || !areMany) return;
    const among = `${records < WATCHED_RECORDS ? '' : 'the first '}${counted(records, 'record')}`;
    const name = firstRepeat.idKey === undefined ? '' : ` ${shown(firstRepeat.idKey)}`;
    const advice = uniqueProperty
      ? `${shown(uniqueProperty)} is unique, and the option id (--id) would take it instead`
      : 'the option rowIds (--row-ids) keeps them all';
    const warning = `warning: the id${name} repeats, so ${repeats} of ${among} replaced an earlier one`;
    this.sink.note(firstRepeat.line, `${warning}; ${advice}`);
  }

  private decide(records: readonly ParsedRecord[]): RecordIds['numbering'] {
    const { options, isTable } = this.sink;
    if (options.rowIds && this.sink.hasNamedRecords) return 'all';
    if (options.id !== undefined) return 'none';
    const named = records.filter((record) => 'id' in record);
    const nameless = records.filter((record) => 'lack' in record);
    if (named.length + nameless.length === 0) return undefined;
    if (named.length < (named.length + nameless.length) * FEW_IDS) return 'nameless';
    if (!isTable) return 'none';
    const watch = new RepeatWatch();
    for (const record of named) watch.add(record);
    if (!isForeignKey(named, watch)) return 'none';
    const reason = `${shown(named[0].idKey)} has the same few values in most records, which would replace one another`;
    const unique = watch.uniqueProperty ? ` (${shown(watch.uniqueProperty)} is unique so far)` : '';
    const advice = `the option id (--id) names the id all the same, or another${unique}`;
    this.sink.note(named[0].line, `warning: ${reason}, so they are numbered by file and row; ${advice}`);
    return 'all';
  }

  private numbered({ file, line, document }: GoodRecord | NamelessRecord): GoodRecord {
    const id = `${this.prefix()}#${this.count}`;
    if (!this.hasNoted && this.numbering === 'nameless') {
      const fate = 'indexing the file again replaces them by their numbers, so keep its name and the order of its rows';
      const advice = 'or name a property or column with the option id (--id)';
      this.sink.note(line, `records without an id are numbered by file and row, as ${shown(id)}; ${fate}, ${advice}`);
    }
    this.hasNoted = true;
    // A record's own `id` stays, since nothing may be lost.
    if (document.id !== undefined && document.id !== null) return { file, line, id, document };
    document.id = id;
    return { file, line, id, idKey: 'id', document };
  }
}
