import blocksKernel from '#built/kernels/blocks';
import { AiredaleError } from '../common/errors.js';
import { integerOption } from '../common/options.js';
import { ByteWriter } from './bytes.js';
import { BLOCK_VALUES, SLICE_BYTES, SLICE_VALUES } from './slices.js';
import { instantiate } from './wasm.js';

/** What kernel/blocks.main.ts exports. */
interface BlockKernel {
  readonly memory: WebAssembly.Memory;
  readonly VALUES: WebAssembly.Global;
  readonly PACKED: WebAssembly.Global;
  packAtWidth(count: number, width: number): number;
  packBlocks(count: number): number;
  unpackBlocks(count: number, size: number): number;
}

interface Workspace {
  readonly kernel: BlockKernel;
  readonly slice: Uint32Array;
  readonly packed: Uint8Array;
}

let kept: Workspace | undefined;

function workspace(): Workspace {
  if (kept) return kept;
  const kernel = instantiate<BlockKernel>(blocksKernel);
  const { buffer } = kernel.memory;
  const slice = new Uint32Array(buffer, kernel.VALUES.value, SLICE_VALUES);
  kept = { kernel, slice, packed: new Uint8Array(buffer, kernel.PACKED.value, SLICE_BYTES) };
  return kept;
}

/** Appends values at one width or, without it, in blocks. */
export function pack(out: ByteWriter, values: Uint32Array, width?: number): void {
  const { kernel, slice, packed } = workspace();
  for (let start = 0; start < values.length; start += SLICE_VALUES) {
    const count = Math.min(SLICE_VALUES, values.length - start);
    slice.set(values.subarray(start, start + count));
    out.write(packed, 0, width === undefined ? kernel.packBlocks(count) : kernel.packAtWidth(count, width));
  }
}

/** Packs values in blocks of 128: each block is a byte that gives a width, then its values at that many bits. */
export function packBlocks(values: Uint32Array): Uint8Array {
  const out = new ByteWriter();
  pack(out, values);
  return out.view().slice();
}

/** Decodes the `count` values that `packBlocks` packed, with SIMD. */
export function unpackBlocks(bytes: Uint8Array, count: number): Uint32Array {
  const tooShort = (): Error => new AiredaleError('END_OF_DATA', `the bytes do not hold ${count} packed values`);
  if (integerOption('count', count, 0) > bytes.length * BLOCK_VALUES) throw tooShort();
  const { kernel, slice, packed } = workspace();
  const values = new Uint32Array(count);
  for (let start = 0, at = 0; start < count; start += SLICE_VALUES) {
    const length = Math.min(SLICE_VALUES, count - start);
    const input = bytes.subarray(at, at + SLICE_BYTES);
    packed.set(input);
    const size = kernel.unpackBlocks(length, input.length);
    if (size < 0) throw tooShort();
    values.set(slice.subarray(0, length), start);
    at += size;
  }
  return values;
}
