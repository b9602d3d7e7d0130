// Compression for stored documents. It decodes many times as fast as deflate, and can stop half-way through a block.
import lzKernel from '#built/kernels/lz';
import type { ByteWriter } from './bytes.js';
import { instantiate } from './wasm.js';

/** What kernel/lz.main.ts exports. */
interface LzKernel {
  readonly memory: WebAssembly.Memory;
  readonly WORK: WebAssembly.Global;
  compress(source: number, length: number, target: number): number;
  decompress(source: number, target: number, wanted: number): void;
}

interface Workspace {
  readonly kernel: LzKernel;
  readonly bytes: Uint8Array;
  readonly start: number;
}

const WASM_PAGE_BYTES = 1 << 16;
/** A kernel's memory cannot shrink, so a larger block gets an instance of its own. */
const KEPT_BYTES = 1 << 20;
const SLACK = 32;

let kept: Workspace | undefined;

function newWorkspace(size: number): Workspace {
  const kernel = instantiate<LzKernel>(lzKernel);
  kernel.memory.grow(Math.ceil(size / WASM_PAGE_BYTES) + 1);
  return { kernel, bytes: new Uint8Array(kernel.memory.buffer), start: kernel.WORK.value };
}

/** A workspace that holds `input` at its start, with room for `outputBytes` after it. */
function workspaceWith(input: Uint8Array, outputBytes: number): Workspace {
  const size = input.length + outputBytes + 2 * SLACK;
  kept ??= newWorkspace(KEPT_BYTES);
  const workspace = size <= KEPT_BYTES ? kept : newWorkspace(size);
  workspace.bytes.set(input, workspace.start);
  return workspace;
}

/** Appends the compressed form of `input`. */
export function compress(input: Uint8Array, out: ByteWriter): void {
  const { kernel, bytes, start } = workspaceWith(input, input.length + Math.ceil(input.length / 0xff) + SLACK);
  const target = start + input.length + SLACK;
  out.write(bytes, target, target + kernel.compress(start, input.length, target));
}

/** Bytes `from` up to `to` of a block that decodes to `total`. They are valid until the next call into this module. */
export function decompress(input: Uint8Array, total: number, from: number, to: number): Uint8Array {
  const { kernel, bytes, start } = workspaceWith(input, total);
  const target = start + input.length + SLACK;
  kernel.decompress(start, target, to);
  return bytes.subarray(target + from, target + to);
}
