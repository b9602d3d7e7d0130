// Compression for stored documents. It decodes many times as fast as deflate, and can stop half-way through a block.
import lzKernel from '#built/kernels/lz';
import type { ByteWriter } from './bytes.js';
import { instantiate } from './wasm.js';

/** What kernel/lz.main.ts exports. */
interface LzKernel {
  readonly memory: WebAssembly.Memory;
  readonly WORK: WebAssembly.Global;
  readonly ITEM: WebAssembly.Global;
  findItem(sizes: number, count: number, index: number): void;
  compress(source: number, length: number, target: number): number;
  compressItems(source: number, bounds: number, count: number, target: number): number;
  compressThoroughly(source: number, length: number, target: number): number;
  condense(source: number, length: number, target: number): number;
  decompress(source: number, target: number, wanted: number): void;
  decompressDense(source: number, target: number, total: number, scratch: number): void;
}

interface Workspace {
  readonly kernel: LzKernel;
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly item: Uint32Array;
}

const WASM_PAGE_BYTES = 1 << 16;
/** A kernel's memory cannot shrink, so a larger block gets an instance of its own. */
const KEPT_BYTES = 1 << 20;
const SLACK = 32;
/** Marks a dense block. An LZ4 block that is not empty starts with a literal, so its first byte is at least 16. */
const DENSE = 1;
/** Room for a dense block's header, and for a Huffman code's excess on a short block. */
const DENSE_SLACK = 1024;
/** The kernel counts a dense block's bits in a u32. */
const MAX_DENSE_BYTES = 1 << 26;

let kept: Workspace | undefined;

function newWorkspace(size: number): Workspace {
  const kernel = instantiate<LzKernel>(lzKernel);
  const lacking = kernel.WORK.value + size - kernel.memory.buffer.byteLength;
  if (lacking > 0) kernel.memory.grow(Math.ceil(lacking / WASM_PAGE_BYTES));
  const { buffer } = kernel.memory;
  return {
    kernel,
    bytes: new Uint8Array(buffer),
    start: kernel.WORK.value,
    item: new Uint32Array(buffer, kernel.ITEM.value, 4),
  };
}

/** A workspace that holds `input` at its start, with room for `outputBytes` after it. */
function workspaceWith(input: Uint8Array, outputBytes: number): Workspace {
  const size = input.length + outputBytes + 2 * SLACK;
  kept ??= newWorkspace(KEPT_BYTES);
  const workspace = size <= KEPT_BYTES ? kept : newWorkspace(size);
  workspace.bytes.set(input, workspace.start);
  return workspace;
}

const mostCompressed = (length: number): number => length + Math.ceil(length / 0xff) + SLACK;

/** Appends the compressed form of `input`. */
export function compress(input: Uint8Array, out: ByteWriter): void {
  const { kernel, bytes, start } = workspaceWith(input, mostCompressed(input.length));
  const target = start + input.length + SLACK;
  out.write(bytes, target, target + kernel.compress(start, input.length, target));
}

/** Appends a block for `decompressItem`. `bounds` has the start and end of each item in `input`, in ascending order. */
export function compressItems(input: Uint8Array, bounds: Uint32Array, out: ByteWriter): void {
  const span = input.subarray(bounds[0], bounds[bounds.length - 1]);
  const { kernel, bytes, start } = workspaceWith(span, 2 * bounds.byteLength + mostCompressed(span.length));
  const boundsAt = start + span.length + SLACK;
  const target = boundsAt + bounds.byteLength;
  bytes.set(new Uint8Array(bounds.buffer, bounds.byteOffset, bounds.byteLength), boundsAt);
  out.write(bytes, target, target + kernel.compressItems(start, boundsAt, bounds.length / 2, target));
}

/** Like `compress`, but slower both ways, and for prose a third smaller. Format 1 has no such blocks. */
export function compressDensely(input: Uint8Array, out: ByteWriter): void {
  if (input.length > MAX_DENSE_BYTES) {
    compress(input, out);
    return;
  }
  const room = mostCompressed(input.length);
  const { kernel, bytes, start } = workspaceWith(input, room + Math.ceil(room * 1.5) + DENSE_SLACK);
  const plain = start + input.length + SLACK;
  const plainSize = kernel.compressThoroughly(start, input.length, plain);
  const dense = plain + room;
  bytes[dense] = DENSE;
  const denseSize = 1 + kernel.condense(plain, plainSize, dense + 1);
  if (denseSize < plainSize) out.write(bytes, dense, dense + denseSize);
  else out.write(bytes, plain, plain + plainSize);
}

/** Bytes `from` up to `to` of a block that decodes to `total`. They are valid until the next call into this module. */
export function decompress(input: Uint8Array, total: number, from: number, to: number): Uint8Array {
  const isDense = input[0] === DENSE;
  const { kernel, bytes, start } = workspaceWith(input, isDense ? 2 * total + SLACK : total);
  const target = start + input.length + SLACK;
  if (isDense) kernel.decompressDense(start + 1, target, total, target + total + SLACK);
  else kernel.decompress(start, target, to);
  return bytes.subarray(target + from, target + to);
}

/** Like `decompress`, for one of `count` items, in a block that starts with their sizes as varints. */
export function decompressItem(block: Uint8Array, count: number, index: number): Uint8Array {
  const { kernel, bytes, start, item } = workspaceWith(block, 0);
  kernel.findItem(start, count, index);
  const sizes = item[0];
  const target = start + block.length + SLACK;
  if (block[sizes] === DENSE || target + item[1] + SLACK > bytes.length)
    return decompress(block.subarray(sizes), item[1], item[2], item[3]);
  kernel.decompress(start + sizes, target, item[3]);
  return bytes.subarray(target + item[2], target + item[3]);
}
