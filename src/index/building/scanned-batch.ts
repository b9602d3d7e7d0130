import { ByteReader } from '../../compression/bytes.js';
import type { Pacer } from '../../platform/pacer.js';
import { fieldInfo, orderFields } from '../segment/segment-info.js';
import type { SegmentContents } from '../segment/segment-writer.js';
import { attributeNames, type IndexSettings } from '../settings.js';
import { NumberList } from '../table/arrays.js';
import { KeySet } from '../table/key-set.js';
import type { Batch } from './batch.js';
import type { BuildingKernel } from './building-kernel.js';

/** One attribute of a batch: its distinct values, how many each document has, and which. */
export class AttributeBuffer {
  readonly values = new KeySet();
  readonly counts = new NumberList();
  readonly numbers = new NumberList();
  /** For each value, one more than the last document that had it. */
  private readonly lastSeen = new NumberList();

  readDocument(reader: ByteReader): void {
    const first = this.numbers.length;
    const mark = this.counts.length + 1;
    for (let left = reader.uint32(); left > 0; left--) {
      const length = reader.uint32();
      const number = this.values.intern(reader.bytes, reader.at, reader.at + length);
      reader.at += length;
      if (number === this.lastSeen.length) this.lastSeen.push(0);
      if (this.lastSeen.values[number] !== mark) this.numbers.push(number);
      this.lastSeen.values[number] = mark;
    }
    this.counts.push(this.numbers.length - first);
  }
}

/** A batch taken apart. Its tokens and ids are in the kernel. */
export class ScannedBatch {
  /** The batch itself, and where each document's stored form starts and ends in it. */
  readonly bytes: Uint8Array;
  readonly storedBounds: Uint32Array;
  readonly attributes: readonly AttributeBuffer[];
  readonly lengths: Uint32Array;
  readonly contents: SegmentContents;
  /** Set once the ids are sorted and no two are the same. */
  hasDistinctIds = false;
  private readonly kernel: BuildingKernel;

  private constructor(bytes: Uint8Array, fields: readonly string[], settings: IndexSettings, kernel: BuildingKernel) {
    this.bytes = bytes;
    this.kernel = kernel;
    this.storedBounds = kernel.numbers('storedBounds').slice();
    this.attributes = attributeNames(settings).map(() => new AttributeBuffer());
    this.lengths = kernel.numbers('lengths').slice();
    this.contents = {
      documents: this.lengths.length,
      tokens: kernel.exports.totalLength(),
      fields: fields.map((name, field) => {
        const lengths = kernel.numbers(kernel.exports.lengthsIn(field));
        return fieldInfo(settings, name, lengths[this.lengths.length], () => lengths.subarray(0, -1));
      }),
      imported: false,
    };
  }

  static async of(batch: Batch, settings: IndexSettings, kernel: BuildingKernel, pacer: Pacer): Promise<ScannedBatch> {
    const { exports } = kernel;
    const fields = orderFields(settings, batch.fields);
    const address = exports.startBatch(batch.bytes.length, batch.size, batch.fields.length);
    kernel.memory.set(batch.bytes, address >>> 0);
    kernel.numbers('fieldNumbers').set(batch.fields.map((name) => fields.indexOf(name)));
    // Under the app preset, pieces and joined words do not make a text longer.
    await pacer.repeat(() => exports.scanSome(Number(settings.preset === 'app')) * 2);
    const scanned = new ScannedBatch(batch.bytes, fields, settings, kernel);
    if (scanned.attributes.length > 0) await scanned.readAttributes(batch.attributes, pacer);
    return scanned;
  }

  /** Each is good until the next is taken. */
  *fieldLengths(): IterableIterator<Uint32Array> {
    const { kernel } = this;
    for (let field = 0; field < this.contents.fields.length; field++)
      yield kernel.numbers(kernel.exports.lengthsIn(field)).subarray(0, -1);
  }

  private readAttributes(keys: Uint8Array, pacer: Pacer): Promise<void> {
    const reader = new ByteReader(keys);
    return pacer.each(this.lengths.length, () => {
      const start = reader.at;
      for (const attribute of this.attributes) attribute.readDocument(reader);
      return reader.at - start;
    });
  }
}
