// Canonical Huffman codes for bytes, written from their lowest bit. A code is stored as 256 lengths of four bits.

export const MAX_CODE_BITS: u32 = 11;
export const STORED_CODE_BYTES: u32 = 128;
const SYMBOLS: u32 = 256;
/** By node, leaves first and lightest first: u32 weights; u16 parents, which then become depths; the leaves' symbols. */
const WEIGHTS: usize = memory.data(SYMBOLS * 8, 4);
const PARENTS: usize = memory.data(SYMBOLS * 4, 4);
const LEAVES: usize = memory.data(SYMBOLS);
/** By length, the next u32 code. */
const NEXT_CODES: usize = memory.data(16 * 4, 4);

/** Sorts the symbols that occur into the leaves, and returns how many they are. */
function sortLeaves(counts: usize, shift: u32): u32 {
  let leaves: u32 = 0;
  for (let symbol: u32 = 0; symbol < SYMBOLS; symbol++) {
    const count = load<u32>(counts + symbol * 4);
    if (count === 0) continue;
    const weight = max(count >> shift, 1);
    let at = leaves++;
    for (; at > 0 && load<u32>((at - 1) * 4, WEIGHTS) > weight; at--) {
      store<u32>(at * 4, load<u32>((at - 1) * 4, WEIGHTS), WEIGHTS);
      store<u8>(at, load<u8>(at - 1, LEAVES), LEAVES);
    }
    store<u32>(at * 4, weight, WEIGHTS);
    store<u8>(at, symbol, LEAVES);
  }
  return leaves;
}

/** Joins the two lightest nodes until one is left. Returns the depth of the deepest leaf. */
function buildTree(leaves: u32): u32 {
  const root: u32 = 2 * leaves - 2;
  for (let node = leaves, leaf: u32 = 0, inner = leaves; node <= root; node++) {
    let weight: u32 = 0;
    for (let i = 0; i < 2; i++) {
      const takesLeaf =
        leaf < leaves && (inner === node || load<u32>(leaf * 4, WEIGHTS) <= load<u32>(inner * 4, WEIGHTS));
      const child = takesLeaf ? leaf++ : inner++;
      weight += load<u32>(child * 4, WEIGHTS);
      store<u16>(child * 2, node, PARENTS);
    }
    store<u32>(node * 4, weight, WEIGHTS);
  }
  // A lone symbol still takes a bit.
  store<u16>(root * 2, u32(root === 0), PARENTS);
  for (let node = <i32>root - 1; node >= 0; node--)
    store<u16>(node * 2, load<u16>(<u32>load<u16>(node * 2, PARENTS) * 2, PARENTS) + 1, PARENTS);
  return load<u16>(0, PARENTS);
}

/** Stores the code for 256 u32 counts. They are halved for as long as a code would be too long. */
export function chooseCode(counts: usize, stored: usize): void {
  let leaves = sortLeaves(counts, 0);
  for (let shift: u32 = 1; leaves > 0 && buildTree(leaves) > MAX_CODE_BITS; shift++) leaves = sortLeaves(counts, shift);
  memory.fill(stored, 0, STORED_CODE_BYTES);
  for (let leaf: u32 = 0; leaf < leaves; leaf++) {
    const symbol = <u32>load<u8>(leaf, LEAVES);
    const at = stored + (symbol >> 1);
    store<u8>(at, <u32>load<u8>(at) | ((<u32>load<u16>(leaf * 2, PARENTS)) << ((symbol & 1) * 4)));
  }
}

function lengthOf(stored: usize, symbol: u32): u32 {
  return (<u32>load<u8>(stored + (symbol >> 1)) >> ((symbol & 1) * 4)) & 15;
}

function reversed(code: u32, length: u32): u32 {
  code = ((code & 0x5555) << 1) | ((code >> 1) & 0x5555);
  code = ((code & 0x3333) << 2) | ((code >> 2) & 0x3333);
  code = ((code & 0x0f0f) << 4) | ((code >> 4) & 0x0f0f);
  return (((code & 0xff) << 8) | (code >> 8)) >> (16 - length);
}

/** Fills `codes` with a u32 for each symbol: its bits << 4 | their number. */
export function expandCode(stored: usize, codes: usize): void {
  memory.fill(NEXT_CODES, 0, 16 * 4);
  for (let symbol: u32 = 0; symbol < SYMBOLS; symbol++) {
    const at = lengthOf(stored, symbol) * 4;
    store<u32>(at, load<u32>(at, NEXT_CODES) + 1, NEXT_CODES);
  }
  for (let length: u32 = 1, code: u32 = 0; length <= MAX_CODE_BITS; length++) {
    const count = load<u32>(length * 4, NEXT_CODES);
    store<u32>(length * 4, code, NEXT_CODES);
    code = (code + count) << 1;
  }
  for (let symbol: u32 = 0; symbol < SYMBOLS; symbol++) {
    const length = lengthOf(stored, symbol);
    const code = load<u32>(length * 4, NEXT_CODES);
    store<u32>(length * 4, code + 1, NEXT_CODES);
    store<u32>(codes + symbol * 4, length === 0 ? 0 : (reversed(code, length) << 4) | length);
  }
}

/** Fills `table` with a u16 for each value of the next MAX_CODE_BITS bits: their symbol << 8 | its length. */
export function fillTable(codes: usize, table: usize): void {
  for (let symbol: u32 = 0; symbol < SYMBOLS; symbol++) {
    const code = load<u32>(codes + symbol * 4);
    const length = code & 15;
    for (let bits = code >> 4; length > 0 && bits < 1 << MAX_CODE_BITS; bits += 1 << length)
      store<u16>(table + bits * 2, (symbol << 8) | length);
  }
}
