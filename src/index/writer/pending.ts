import { allEnded } from '../../common/arrays.js';
import { Pacer } from '../../platform/pacer.js';
import type { Batch, BatchWriter, IncomingDocument } from '../building/batch.js';
import type { SegmentInfo } from '../segment/segment-info.js';
import type { SegmentReader } from '../segment/segment-reader.js';
import type { SegmentMaker } from './segment-maker.js';
import { restored, storedIn } from './stored-source.js';

/** Room past the batch's limit for the document that crosses it. */
const BATCH_SLACK = 1 << 18;
/** A batch that outgrows this gets its full room at once, since to copy it later would hold up the event loop. */
const SMALL_BATCH_BYTES = 1 << 20;
/** The work of adding a document, in the pacer's units. */
export const DOCUMENT_WORK = 500;

/**
 * Neighbouring uncommitted documents on their way into a temporary segment. It holds on to what it is made from
 * until it succeeds, so a failure loses nothing and `start` tries again.
 */
class Run {
  /** 0 for a batch, and one more for each merge. */
  readonly level: number;
  private source: Batch | readonly Run[] | undefined;
  private made: SegmentInfo | undefined;
  private attempt: Promise<SegmentInfo> | undefined;
  /** Open only once a document has been looked up here. */
  reader: SegmentReader | undefined;

  constructor(source: Batch | readonly Run[]) {
    this.source = source;
    this.level = 'bytes' in source ? 0 : source[0].level + 1;
    if (!('bytes' in source)) for (const run of source) run.reader?.close();
  }

  start(maker: SegmentMaker): Promise<SegmentInfo> {
    this.attempt ??= this.make(maker).catch((error: unknown) => {
      this.attempt = undefined;
      throw error;
    });
    return this.attempt;
  }

  async discard(maker: SegmentMaker): Promise<void> {
    await this.attempt?.catch(() => {});
    this.reader?.close();
    if (this.made) maker.release(this.made);
    else if (this.source && !('bytes' in this.source)) for (const run of this.source) await run.discard(maker);
  }

  private async make(maker: SegmentMaker): Promise<SegmentInfo> {
    const { source = [] } = this;
    if ('bytes' in source) {
      this.made = await maker.build(source);
    } else {
      const infos = await allEnded(source.map((run) => run.start(maker)));
      this.made = await maker.merge(infos.map((info) => ({ info })));
      for (const info of infos) maker.release(info);
      await maker.sweep();
    }
    this.source = undefined;
    return this.made;
  }
}

/** The changes since the last commit. Added documents are numbered from 0 in the order they came. */
export class PendingChanges {
  /** How many documents have been added. */
  added = 0;
  /** For each deleted id, how many documents had been added by then: later ones are not affected. */
  readonly deletes = new Map<string, number>();
  /** Ranges of added documents that a failed call has taken back. */
  readonly withdrawn: (readonly [start: number, end: number])[] = [];
  /** Set once a commit of these changes has failed. */
  failedBefore = false;
  private readonly maker: SegmentMaker;
  private readonly batchBytes: number;
  private readonly writer: BatchWriter;
  private readonly runs: Run[] = [];
  /** Batches that have not been seen to finish, oldest first, and the buffers of those that have. */
  private readonly building: { run: Run; buffer: ArrayBufferLike }[] = [];
  private readonly spares: Uint8Array[] = [];
  private readonly pacer = new Pacer();

  constructor(writer: BatchWriter, maker: SegmentMaker, batchBytes: number) {
    this.maker = maker;
    this.batchBytes = batchBytes;
    this.writer = writer;
  }

  get isEmpty(): boolean {
    return this.added === 0 && this.deletes.size === 0;
  }

  /** When true, `makeRoom` must be awaited before the next `add`. */
  get isFull(): boolean {
    return this.writer.size >= this.batchBytes;
  }

  /** Returns whether the document has any text. */
  add(document: IncomingDocument): boolean {
    this.growIfLarge();
    const hasText = this.writer.add(document);
    this.added++;
    return hasText;
  }

  /** Adds each item as the document that `convert` makes of it, making room and resting as needed. */
  async addAll<T>(items: Iterable<T>, convert: (item: T) => IncomingDocument): Promise<void> {
    for (const item of items) {
      if (this.isFull) await this.makeRoom();
      this.add(convert(item));
      if (this.pacer.due(DOCUMENT_WORK)) await this.pacer.rest();
    }
  }

  /** Like `addAll`, and quicker. `convert` may only check a document and find its id, as most are never shown to it. */
  async addList(documents: readonly unknown[], convert: (document: unknown) => IncomingDocument): Promise<void> {
    const { writer, batchBytes } = this;
    for (let at = 0; at < documents.length; ) {
      if (this.isFull) await this.makeRoom();
      this.growIfLarge();
      const count = writer.addSome(convert(documents[at]), documents, at, batchBytes - writer.size);
      this.added += count;
      at += count;
      if (this.pacer.due(count * DOCUMENT_WORK)) await this.pacer.rest();
    }
  }

  isWithdrawn(sequence: number): boolean {
    return this.withdrawn.some(([start, end]) => sequence >= start && sequence < end);
  }

  /** The last document added with this id, unless it has been deleted since. `open` reads a temporary segment. */
  async find(id: string, open: (info: SegmentInfo) => SegmentReader): Promise<IncomingDocument | undefined> {
    const deletedBefore = this.deletes.get(id) ?? 0;
    let first = this.added - this.writer.documents;
    const stands = (doc: number): boolean => first + doc >= deletedBefore && !this.isWithdrawn(first + doc);
    const buffered = this.writer.find(id, stands);
    if (buffered) return restored(id, buffered.document, this.writer.settings, buffered.hasRest);
    for (const run of this.runs.toReversed()) {
      run.reader ??= open(await run.start(this.maker));
      first -= run.reader.documents;
      const doc = run.reader.ids.docsOf(id).findLast(stands);
      if (doc !== undefined) return storedIn(run.reader, doc, id);
    }
    return undefined;
  }

  /** Sends the batch off, once few enough are in hand. If an earlier one has failed, this fails and may be retried. */
  async makeRoom(): Promise<void> {
    while (this.building.length > this.maker.pool.concurrency) {
      const { run, buffer } = this.building[0];
      await run.start(this.maker);
      this.building.shift();
      if (buffer.byteLength === this.batchBytes + BATCH_SLACK) this.spares.push(new Uint8Array(buffer));
    }
    this.flush();
    this.writer.moveTo(this.spareBuffer());
    const { runs, maker } = this;
    while (runs.length >= maker.fanIn && runs.at(-maker.fanIn)?.level === runs.at(-1)?.level) {
      this.begin(new Run(runs.splice(-maker.fanIn)));
    }
  }

  /** The temporary segments that hold every added document, in order. */
  segments(): Promise<SegmentInfo[]> {
    this.flush();
    return allEnded(this.runs.map((run) => run.start(this.maker)));
  }

  /** Waits for work in hand, and lets go of the temporary segments. */
  async discard(): Promise<void> {
    for (const run of this.runs.splice(0)) await run.discard(this.maker);
  }

  private growIfLarge(): void {
    const { writer } = this;
    if (writer.size > SMALL_BATCH_BYTES && writer.capacity < this.batchBytes) writer.moveTo(this.spareBuffer());
  }

  private spareBuffer(): Uint8Array {
    return this.spares.pop() ?? this.maker.pool.newBuffer(this.batchBytes + BATCH_SLACK);
  }

  private flush(): void {
    if (this.writer.documents === 0) return;
    const batch = this.writer.take();
    this.building.push({ run: this.begin(new Run(batch)), buffer: batch.bytes.buffer });
  }

  private begin(run: Run): Run {
    this.runs.push(run);
    // A failure is not lost: whoever needs the run calls `start` again, which retries and reports a failure that lasts.
    run.start(this.maker).catch(() => {});
    return run;
  }
}
