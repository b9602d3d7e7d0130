import blocksKernel from '#built/kernels/blocks';
import { AiredaleError } from '../common/errors.js';
import { integerOption } from '../common/options.js';
import { ByteWriter } from './bytes.js';
import { pack, packedBytes, widthOf } from './packing.js';
import { instantiate } from './wasm.js';

const BLOCK_VALUES = 128;
const MAX_WIDTH = 32;

interface BlockKernel {
  readonly memory: WebAssembly.Memory;
  readonly INPUT: WebAssembly.Global;
  readonly OUTPUT: WebAssembly.Global;
  decode(count: number, width: number): void;
}

let kernel: BlockKernel | undefined;

/** Packs values in blocks of 128: each block is a byte that gives a width, then its values at that many bits. */
export function packBlocks(values: Uint32Array): Uint8Array {
  const out = new ByteWriter();
  for (let start = 0; start < values.length; start += BLOCK_VALUES) {
    const end = Math.min(start + BLOCK_VALUES, values.length);
    const width = widthOf(values, start, end);
    out.byte(width);
    pack(out, values, start, end, width);
  }
  return out.view().slice();
}

/** Decodes the `count` values that `packBlocks` packed, with SIMD. */
export function unpackBlocks(bytes: Uint8Array, count: number): Uint32Array {
  const tooShort = (): Error => new AiredaleError('END_OF_DATA', `the bytes do not hold ${count} packed values`);
  if (integerOption('count', count, 0) > bytes.length * BLOCK_VALUES) throw tooShort();
  kernel ??= instantiate<BlockKernel>(blocksKernel);
  const input = new Uint8Array(kernel.memory.buffer, kernel.INPUT.value);
  const output = new Uint32Array(kernel.memory.buffer, kernel.OUTPUT.value, BLOCK_VALUES);
  const values = new Uint32Array(count);
  for (let start = 0, at = 0; start < count; start += BLOCK_VALUES) {
    const length = Math.min(BLOCK_VALUES, count - start);
    const width = bytes[at++];
    const end = at + packedBytes(length, width);
    if (!(width <= MAX_WIDTH && end <= bytes.length)) throw tooShort();
    input.set(bytes.subarray(at, end));
    kernel.decode(length, width);
    values.set(length === BLOCK_VALUES ? output : output.subarray(0, length), start);
    at = end;
  }
  return values;
}
