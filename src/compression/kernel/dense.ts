// A dense block is an LZ4 block with Huffman codes for its bytes:
//
//   u32 number of literals | three codes: of literals, tokens, and the rest | the literals | the sequences without them
//
// "The rest" are the high bytes of distances and the bytes that carry a count on. A distance's low byte takes 8 bits.
import { chooseCode, expandCode, fillTable, MAX_CODE_BITS, STORED_CODE_BYTES } from './huffman';
import { Copy, MIN_MATCH, NIBBLE_MAX } from './sequences';

const LITERAL: u32 = 0;
const TOKEN: u32 = 1;
const REST: u32 = 2;
const KINDS: u32 = 3;
const HEADER_BYTES: u32 = 4 + KINDS * STORED_CODE_BYTES;
/** For each kind, 256 u32: counts, and later codes. */
const CODES: usize = memory.data(KINDS * 1024, 16);
const TABLE_BYTES: u32 = 2 << MAX_CODE_BITS;
const TABLES: usize = memory.data(KINDS * TABLE_BYTES, 16);

const COUNTING: u32 = 0;
const WRITING_LITERALS: u32 = 1;
const WRITING_SEQUENCES: u32 = 2;
let pass: u32 = 0;
let out: usize = 0;
let pending: u64 = 0;
let pendingBits: u32 = 0;

class Bits {
  @inline static write(bits: u32, count: u32): void {
    pending |= (<u64>bits) << pendingBits;
    pendingBits += count;
    store<u64>(out, pending);
    out += pendingBits >> 3;
    pending >>= pendingBits & ~7;
    pendingBits &= 7;
  }

  /** At least 56 bits from a bit offset on. */
  @inline static peek(start: usize, bit: u32): u64 {
    return load<u64>(start + (bit >> 3)) >> (bit & 7);
  }

  /** The symbol << 8 | the length of the code that `bits` start with. */
  @inline static decode(kind: u32, bits: u64): u32 {
    return load<u16>(kind * TABLE_BYTES + (<u32>bits & ((1 << MAX_CODE_BITS) - 1)) * 2, TABLES);
  }

  /** Counts or writes the byte at `at`, as the pass has it, and returns it. */
  @inline static visit(kind: u32, at: usize): u32 {
    const byte = <u32>load<u8>(at);
    const entry = CODES + kind * 1024 + byte * 4;
    if (pass === COUNTING) store<u32>(entry, load<u32>(entry) + 1);
    else if (pass === (kind === LITERAL ? WRITING_LITERALS : WRITING_SEQUENCES))
      Bits.write(load<u32>(entry) >> 4, load<u32>(entry) & 15);
    return byte;
  }
}

/** One pass over an LZ4 block. Returns the number of its literals. */
function visitBlock(at: usize, end: usize): u32 {
  let total: u32 = 0;
  for (;;) {
    const token = Bits.visit(TOKEN, at++);
    let literals = token >> 4;
    for (let byte: u32 = literals === NIBBLE_MAX ? 0xff : 0; byte === 0xff; literals += byte)
      byte = Bits.visit(REST, at++);
    if (pass !== WRITING_SEQUENCES) for (let i: u32 = 0; i < literals; i++) Bits.visit(LITERAL, at + i);
    at += literals;
    total += literals;
    if (at >= end) break;
    if (pass === WRITING_SEQUENCES) Bits.write(load<u8>(at), 8);
    Bits.visit(REST, at + 1);
    at += 2;
    for (let more = (token & NIBBLE_MAX) === NIBBLE_MAX; more; ) more = Bits.visit(REST, at++) === 0xff;
  }
  return total;
}

/** Makes a dense block of an LZ4 block, and returns its size. */
export function condense(source: usize, length: u32, target: usize): u32 {
  memory.fill(CODES, 0, KINDS * 1024);
  pass = COUNTING;
  store<u32>(target, visitBlock(source, source + length));
  for (let kind: u32 = 0; kind < KINDS; kind++) {
    chooseCode(CODES + kind * 1024, target + 4 + kind * STORED_CODE_BYTES);
    expandCode(target + 4 + kind * STORED_CODE_BYTES, CODES + kind * 1024);
  }
  out = target + HEADER_BYTES;
  pending = pendingBits = 0;
  for (pass = WRITING_LITERALS; pass <= WRITING_SEQUENCES; pass++) visitBlock(source, source + length);
  Bits.write(0, 7);
  return <u32>(out - target);
}

/** Decodes a whole block of `total` bytes. `literals` is room for as many more. */
export function decompressDense(source: usize, target: usize, total: u32, literals: usize): void {
  for (let kind: u32 = 0; kind < KINDS; kind++) {
    expandCode(source + 4 + kind * STORED_CODE_BYTES, CODES);
    fillTable(CODES, TABLES + kind * TABLE_BYTES);
  }
  const start = source + HEADER_BYTES;
  let bit: u32 = 0;
  for (let at = literals, end = literals + load<u32>(source); at < end; ) {
    let bits = Bits.peek(start, bit);
    for (const last = min(at + 5, end); at < last; at++) {
      const entry = Bits.decode(LITERAL, bits);
      store<u8>(at, entry >> 8);
      bits >>= entry;
      bit += entry & 0xff;
    }
  }
  for (const end = target + total; target < end; ) {
    let bits = Bits.peek(start, bit);
    const token = Bits.decode(TOKEN, bits);
    bits >>= token;
    bit += token & 0xff;
    let count = token >> 12;
    for (let more = count === NIBBLE_MAX; more; bits = Bits.peek(start, bit)) {
      const entry = Bits.decode(REST, bits);
      bit += entry & 0xff;
      count += entry >> 8;
      more = entry >> 8 === 0xff;
    }
    v128.store(target, v128.load(literals));
    if (count > 16) Copy.apart(target, literals, count);
    literals += count;
    target += count;
    if (target >= end) return;
    const high = Bits.decode(REST, bits >> 8);
    bit += 8 + (high & 0xff);
    let matched = (token >> 8) & NIBBLE_MAX;
    for (let more = matched === NIBBLE_MAX; more; ) {
      const entry = Bits.decode(REST, Bits.peek(start, bit));
      bit += entry & 0xff;
      matched += entry >> 8;
      more = entry >> 8 === 0xff;
    }
    Copy.match(target, target - ((high & 0xff00) | (<u32>bits & 0xff)), matched + MIN_MATCH);
    target += matched + MIN_MATCH;
  }
}
