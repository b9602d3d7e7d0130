import { corrupt } from '../../common/errors.js';
import type { BitFile } from '../../compression/bit-file.js';
import { instantiate, type KernelCode } from '../../compression/wasm.js';
import { PAGE_SIZE } from '../../store/page-size.js';

/** What a kernel built on kernel/pages.ts exports. Addresses come back signed; `>>> 0` makes them offsets. */
export interface PagedExports {
  readonly memory: WebAssembly.Memory;
  setCacheSize(pages: number): void;
  openFile(handle: number, pages: number): number;
  closeFile(file: number): void;
  allocate(bytes: number): number;
  release(address: number): void;
}

const MIN_CACHE_PAGES = 4;

/** An instance of a kernel that reads files through a cache of pages in its own memory. */
export class PagedKernel<Exports extends PagedExports> {
  readonly exports: Exports;
  private readonly files: (BitFile | undefined)[] = [];
  private readonly freeHandles: number[] = [];
  private octets = new Uint8Array(0);
  private floats = new Float64Array(0);
  private integers = new Int32Array(0);

  constructor(code: KernelCode, cacheBytes: number, host: WebAssembly.ModuleImports) {
    const readPage = (handle: number, page: number, target: number): void => this.readPage(handle, page, target);
    this.exports = instantiate<Exports>(code, { files: { readPage }, host });
    this.exports.setCacheSize(Math.max(MIN_CACHE_PAGES, Math.floor(cacheBytes / PAGE_SIZE)));
  }

  /** Views of the memory; growth detaches the old ones, which leaves them empty. */
  get f64(): Float64Array {
    if (this.floats.length === 0) this.floats = new Float64Array(this.exports.memory.buffer);
    return this.floats;
  }

  get i32(): Int32Array {
    if (this.integers.length === 0) this.integers = new Int32Array(this.exports.memory.buffer);
    return this.integers;
  }

  get u8(): Uint8Array {
    if (this.octets.length === 0) this.octets = new Uint8Array(this.exports.memory.buffer);
    return this.octets;
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.f64.buffer, address >>> 0, length);
  }

  /** Returns the address by which the kernel knows the file. */
  open(file: BitFile): number {
    const handle = this.freeHandles.pop() ?? this.files.length;
    const address = this.exports.openFile(handle, Math.ceil(file.size / PAGE_SIZE));
    this.files[handle] = file;
    return address;
  }

  close(address: number): void {
    const handle = this.i32[address >>> 2];
    this.exports.closeFile(address);
    this.files[handle] = undefined;
    this.freeHandles.push(handle);
  }

  private readPage(handle: number, page: number, target: number): void {
    const file = this.files[handle] as BitFile;
    const length = Math.min(PAGE_SIZE, file.size - (page >>> 0) * PAGE_SIZE);
    if (length <= 0) throw corrupt(file.name, 'a pointer leads past the end of the file');
    file.read(this.bytes(target, length), page * PAGE_SIZE);
  }
}
