// Building runs in kernel/, since a small index is finished before JavaScript would have been optimised.
import buildingKernel from '#built/kernels/building';
import type { ByteOutput } from '../../compression/file-output.js';
import { instantiate } from '../../compression/wasm.js';

/** The kernel's growing buffers; the files of kernel/ say what each holds. */
type BufferName =
  | 'directCounts'
  | 'directSizes'
  | 'directory'
  | 'documentEnds'
  | 'entries'
  | 'fieldNumbers'
  | 'idRanks'
  | 'lengths'
  | 'ranksById'
  | 'storedBounds'
  | 'termBytes'
  | 'termByteStarts'
  | 'termOrder'
  | 'termStarts'
  | 'textDocs'
  | 'textFields'
  | 'tokenTerms'
  | 'work';

/** What kernel/building.main.ts exports, in the order of use. Addresses come back signed. */
interface BuildingExports extends Readonly<Record<BufferName, WebAssembly.Global>> {
  readonly memory: WebAssembly.Memory;
  startVocabulary(random: number, chunking: number, flags: number): void;
  vocabularySize(): number;
  reserveHanded(size: number): number;
  addStopwords(length: number): void;
  addTerm(length: number, position: number): void;
  addListed(length: number): void;
  addDiscarded(): void;
  startBatch(length: number, size: number, fields: number): number;
  scanSome(countsPositions: number): number;
  totalLength(): number;
  discardedTokens(): number;
  lengthsIn(field: number): number;
  orderTerms(): void;
  scatterSome(): number;
  numberTerms(): void;
  startRegrouping(documents: number): void;
  regroupSome(): number;
  startLists(fields: number, hasPositions: number): void;
  writeSomePostings(): number;
  writeSomeDirect(): number;
  endLists(): number;
  writeListed(table: number): void;
  writeIds(): number;
}

/** An instance of the kernel. A view of its memory is good until the next call into it. */
export class BuildingKernel {
  readonly exports: BuildingExports;
  /** Where the lists that are being written go: the postings, and the positions. */
  outputs: readonly (ByteOutput | undefined)[] = [];
  private view = new Uint8Array(0);

  /** `analyze` is given the texts that the kernel cannot tokenize itself; see kernel/pipeline.ts. */
  constructor(analyze: (start: number, end: number) => number) {
    const emit = (output: number, address: number, length: number): void =>
      this.outputs[output]?.pass(this.memory.subarray(address >>> 0, (address >>> 0) + length));
    this.exports = instantiate(buildingKernel, {
      host: { emit },
      pipeline: { analyze: (address: number, length: number) => analyze(address >>> 0, (address >>> 0) + length) },
    });
  }

  get memory(): Uint8Array {
    if (this.view.length === 0) this.view = new Uint8Array(this.exports.memory.buffer);
    return this.view;
  }

  /** A buffer, by its name or its address. */
  bytes(buffer: BufferName | number): Uint8Array {
    const address = typeof buffer === 'number' ? buffer : this.exports[buffer].value;
    const [start, length] = new Uint32Array(this.memory.buffer, address >>> 0, 2);
    return this.memory.subarray(start, start + length);
  }

  numbers(buffer: BufferName | number): Uint32Array {
    const { byteOffset, length } = this.bytes(buffer);
    return new Uint32Array(this.memory.buffer, byteOffset, length / 4);
  }

  /** Starts a file with the table that the kernel has just written. Returns the offset of the table's directory. */
  takeTable(out: ByteOutput, directoryOut: ByteOutput = out): number {
    out.pass(this.bytes('entries'));
    const offset = directoryOut.position;
    directoryOut.write(this.bytes('directory'));
    return offset;
  }
}
