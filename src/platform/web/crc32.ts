// CRC-32 as zlib has it, four bytes at a time ("slicing by 4").
const POLYNOMIAL = 0xedb88320;

let tables: Int32Array | undefined;

/** Four tables of 256: the CRC of a byte followed by none to three zero bytes. */
function makeTables(): Int32Array {
  const made = new Int32Array(4 * 256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
    made[byte] = crc;
  }
  for (let i = 256; i < made.length; i++) made[i] = (made[i - 256] >>> 8) ^ made[made[i - 256] & 0xff];
  return made;
}

export function crc32(bytes: Uint8Array, previous = 0): number {
  tables ??= makeTables();
  const table = tables;
  let crc = ~previous;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc =
      table[768 + ((crc ^ bytes[at]) & 0xff)] ^
      table[512 + (((crc >>> 8) ^ bytes[at + 1]) & 0xff)] ^
      table[256 + (((crc >>> 16) ^ bytes[at + 2]) & 0xff)] ^
      table[(crc >>> 24) ^ bytes[at + 3]];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 0xff];
  return ~crc >>> 0;
}
