import chunksKernel from '#built/kernels/chunks';
import { instantiate } from '../../compression/wasm.js';
import { NumberList } from '../table/arrays.js';
import { KeySet } from '../table/key-set.js';

/** What kernel/chunks.main.ts exports. */
interface ChunkKernel {
  readonly memory: WebAssembly.Memory;
  readonly CAPACITY: WebAssembly.Global;
  readonly TEXT: WebAssembly.Global;
  readonly BOUNDS: WebAssembly.Global;
  readonly NUMBERS: WebAssembly.Global;
  start(seed: number, ignoresCase: number, chunking: number): void;
  takeNumber(): number;
  cut(length: number): number;
}

/** Longer chunks, such as sentences without spaces, seldom recur, and get no number. */
const MAX_NUMBERED_BYTES = 48;

/** What a chunk is, in the order of the kernel's numbers: a word, a compound with its punctuation, or all up to a space. */
const CHUNKINGS = ['words', 'compounds', 'spaces'] as const;
export type Chunking = (typeof CHUNKINGS)[number];

/** Cuts text at ASCII characters where the pipeline's tokenizer cuts too, and numbers the distinct chunks. */
export class Chunker {
  /** The most bytes that `cut` takes. */
  readonly capacity: number;
  /** After `cut`: each chunk's start and end, counted from the start of the text, and its number or -1. */
  bounds = new Int32Array(0);
  numbers = new Int32Array(0);
  private text = new Uint8Array(0);
  private readonly kernel = instantiate<ChunkKernel>(chunksKernel);
  private readonly longChunks = new KeySet();
  private readonly longNumbers = new NumberList();

  private readonly inChunk: RegExp;

  constructor(ignoresCase: boolean, chunking: Chunking) {
    this.inChunk = chunking === 'words' ? /[.\da-zA-Z\x80-\xff]/ : /[!-\xff]/;
    this.capacity = this.kernel.CAPACITY.value;
    this.kernel.start(Math.random() * 2 ** 32, Number(ignoresCase), CHUNKINGS.indexOf(chunking));
    this.renewViews();
  }

  /** Whether a byte ends a chunk wherever it stands. */
  alwaysCuts(byte: number): boolean {
    return !this.inChunk.test(String.fromCharCode(byte));
  }

  /** Returns the number of chunks in `bytes[start..end)`. */
  cut(bytes: Uint8Array, start: number, end: number): number {
    this.text.set(bytes.subarray(start, end));
    const count = this.kernel.cut(end - start);
    if (this.text.length === 0) this.renewViews();
    return count;
  }

  /** The number of a chunk that was too long for the kernel, or -1. */
  numberLong(chunk: number): number {
    const [start, end] = [this.bounds[chunk * 2], this.bounds[chunk * 2 + 1]];
    if (end - start > MAX_NUMBERED_BYTES) return -1;
    const key = this.longChunks.intern(this.text, start, end);
    if (key === this.longNumbers.length) this.longNumbers.push(this.kernel.takeNumber());
    return this.longNumbers.values[key] | 0;
  }

  /** Growth of the kernel's memory detaches the old views. */
  private renewViews(): void {
    const { memory, TEXT, BOUNDS, NUMBERS } = this.kernel;
    this.text = new Uint8Array(memory.buffer, TEXT.value, this.capacity);
    this.bounds = new Int32Array(memory.buffer, BOUNDS.value, this.capacity + 2);
    this.numbers = new Int32Array(memory.buffer, NUMBERS.value, this.capacity / 2 + 1);
  }
}
