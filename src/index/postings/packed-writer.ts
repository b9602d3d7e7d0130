// The packed codec's writer. The encoding itself is in kernel/, since building and merging spend their time there.

import postingsKernel from '#built/kernels/postings';
import { AiredaleError } from '../../common/errors.js';
import type { BitFile } from '../../compression/bit-file.js';
import type { ByteOutput } from '../../compression/file-output.js';
import { platform } from '../../platform/current.js';
import { type PagedExports, PagedKernel } from './paged-kernel.js';
import { type ListCopier, ListSummary, type MergedLists, type PostingLayout, type PostingWriter } from './postings.js';

/** What kernel/postings.main.ts exports. */
interface WriterExports extends PagedExports {
  readonly SUMMARY: WebAssembly.Global;
  start(fields: number, hasPositions: number): void;
  addPositionGap(gap: number): void;
  addToField(field: number, frequency: number): void;
  add(doc: number, frequency: number, length: number): void;
  copyList(source: number, offset: number, size: number, count: number, positionsOffset: number): void;
  copySorted(source: number, offset: number, size: number, count: number): void;
  endList(): void;
  finish(): void;
}

const MAX_LIST_BYTES = 2 ** 32 - 1;
/** A merge reads each file in order, so it needs only a few pages of each. */
const CACHE_BYTES = 1 << 20;
/** A kernel's memory cannot shrink, so a kernel waits only this long for the next writer. */
const SPARE_MS = 2000;

class WriterKernel extends PagedKernel<WriterExports> {
  outputs: readonly (ByteOutput | undefined)[] = [];

  constructor() {
    const emit = (output: number, address: number, length: number): void =>
      this.outputs[output]?.pass(this.bytes(address, length));
    super(postingsKernel, CACHE_BYTES, { emit });
  }
}

let spare: WriterKernel | undefined;
let cancelExpiry: (() => void) | undefined;

function keepSpare(kernel: WriterKernel): void {
  spare = kernel;
  cancelExpiry?.();
  cancelExpiry = platform.whileAlive(SPARE_MS, () => {
    spare = undefined;
  });
}

export class PackedWriter implements PostingWriter {
  private readonly kernel: WriterKernel;
  private readonly exports: WriterExports;
  private readonly summary: number;
  private readonly list = new ListSummary();
  private readonly placed = new Map<ArrayLike<number>, number>();
  private readonly allocations: number[] = [];
  private readonly files: number[] = [];

  constructor(layout: PostingLayout, out: ByteOutput, positionsOut?: ByteOutput) {
    this.kernel = spare ?? new WriterKernel();
    spare = undefined;
    this.kernel.outputs = [out, positionsOut];
    this.exports = this.kernel.exports;
    this.summary = this.exports.SUMMARY.value >>> 3;
    this.exports.start(layout.fields, Number(layout.positions));
  }

  addPositionGap(gap: number): void {
    this.exports.addPositionGap(gap);
  }

  addToField(field: number, frequency: number): void {
    this.exports.addToField(field, frequency);
  }

  add(doc: number, frequency: number, length: number): void {
    this.exports.add(doc, frequency, length);
  }

  takeLists(lists: MergedLists): ListCopier | undefined {
    const { layout, files, numbers, fieldMap } = lists;
    if (layout.codec !== 'packed') return undefined;
    const [postings, positions = 0] = (files.positions ? [files.postings, files.positions] : [files.postings]).map(
      (file) => this.kernel.open(file),
    );
    this.files.push(postings, positions);
    const source = this.place([
      postings,
      positions,
      numbers ? this.place(numbers) : 0,
      lists.first,
      layout.fields > 0 ? this.place(fieldMap) : 0,
      lists.impliedField,
      this.place(lists.lengths),
    ]);
    const { exports } = this;
    return (list) => exports.copyList(source, list.offset, list.size, list.count, list.positionsOffset);
  }

  takeDirectLists(file: BitFile, newIds: Uint32Array): ListCopier {
    const postings = this.kernel.open(file);
    this.files.push(postings);
    const source = this.place([postings, 0, this.place(newIds), 0, 0, -1, 0]);
    const { exports } = this;
    return (list) => exports.copySorted(source, list.offset, list.size, list.count);
  }

  endList(): ListSummary {
    this.exports.endList();
    const { list, summary } = this;
    const { f64 } = this.kernel;
    list.count = f64[summary] | 0;
    list.frequency = f64[summary + 1];
    list.maxFrequency = f64[summary + 2] | 0;
    list.follow(f64[summary + 3], f64[summary + 4]);
    if (list.size > MAX_LIST_BYTES || list.positionsSize > MAX_LIST_BYTES) {
      throw new AiredaleError('LIMIT_EXCEEDED', "one term's postings pass 4 GiB; split the collection into shards");
    }
    return list;
  }

  finish(): void {
    const { kernel, exports } = this;
    exports.finish();
    for (const address of this.allocations) exports.release(address);
    for (const address of this.files) if (address !== 0) kernel.close(address);
    kernel.outputs = [];
    keepSpare(kernel);
  }

  private allocate(integers: number): number {
    const address = this.exports.allocate(integers * 4);
    this.allocations.push(address);
    return address;
  }

  /** Copies an array into the kernel as i32, once, and returns its address. */
  private place(array: ArrayLike<number>): number {
    let address = this.placed.get(array);
    if (address === undefined) {
      address = this.allocate(array.length);
      this.kernel.i32.set(array, address >>> 2);
      this.placed.set(array, address);
    }
    return address;
  }
}
