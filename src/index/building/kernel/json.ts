// Reads the objects that `JSON.stringify` wrote for a run of flat documents. It trusts their syntax.
import { Bytes } from '../../postings/kernel/bytes';

const QUOTE: u8 = 0x22;
const BACKSLASH: u8 = 0x5c;
const COMMA: u8 = 0x2c;
/** With this bit set, [ is { and ] is }. */
const BRACE_BIT: u32 = 0x20;
const OPENING_BRACE: u32 = 0x7b;
const CLOSING_BRACE: u32 = 0x7d;
const VALUE_BYTES: u32 = 12;

const OTHER: u32 = 0;
export const STRING: u32 = 1;
export const NUMBER: u32 = 2;

/** The values of the last object, as u32: each one's kind, and the start and end of its text. */
const values = new Bytes();
/** Where the text of the last string ends. */
let stringEnd: usize = 0;

export class Value {
  @inline static kindOf(index: u32): u32 {
    return load<u32>(values.start + index * VALUE_BYTES);
  }

  @inline static startOf(index: u32): usize {
    return load<u32>(values.start + index * VALUE_BYTES, 4);
  }

  @inline static endOf(index: u32): usize {
    return load<u32>(values.start + index * VALUE_BYTES, 8);
  }

  /** The address of the next quote or backslash. */
  @inline static special(from: usize): usize {
    let at = from - 16;
    let found = 0;
    while (found === 0) {
      at += 16;
      const bytes = v128.load(at);
      found = i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(QUOTE)), i8x16.eq(bytes, i8x16.splat(BACKSLASH))));
    }
    return at + ctz(found);
  }
}

function hexDigit(at: usize): u32 {
  const digit = <u32>load<u8>(at);
  return (digit & 15) + (digit >> 6) * 9;
}

/** The byte that a backslash and a letter or a sign stand for. */
function escaped(letter: u32): u32 {
  if (letter === 0x6e) return 0x0a;
  if (letter === 0x74) return 0x09;
  if (letter === 0x72) return 0x0d;
  if (letter === 0x62) return 0x08;
  return letter === 0x66 ? 0x0c : letter;
}

/** Undoes a string's escapes in place, from the first on. Returns the address of its closing quote. */
function unescapeFrom(first: usize): usize {
  let at = first;
  let out = first;
  while (load<u8>(at) === BACKSLASH) {
    const isCode = load<u8>(at, 1) === 0x75;
    // Only control characters and lone surrogates are written as \uXXXX. UTF-8 has U+FFFD for the latter.
    if (isCode && load<u8>(at, 2) !== 0x30) {
      store<u32>(out, 0xbdbfef);
      out += 3;
    } else store<u8>(out++, isCode ? hexDigit(at + 4) * 16 + hexDigit(at + 5) : escaped(load<u8>(at, 1)));
    const start = at + (isCode ? 6 : 2);
    at = Value.special(start);
    memory.copy(out, start, at - start);
    out += at - start;
  }
  stringEnd = out;
  return at;
}

/** Takes the address of an opening quote, and returns that after the closing one. */
function afterString(start: usize): usize {
  stringEnd = Value.special(start + 1);
  return (load<u8>(stringEnd) === QUOTE ? stringEnd : unescapeFrom(stringEnd)) + 1;
}

/** A getter may have given `JSON.stringify` something nested, although it gave the check a plain value. */
function afterOther(start: usize): usize {
  let at = start;
  for (let depth = 0; ; ) {
    const byte = <u32>load<u8>(at);
    if (depth === 0 && (byte === COMMA || byte === CLOSING_BRACE)) break;
    depth += i32((byte | BRACE_BIT) === OPENING_BRACE) - i32((byte | BRACE_BIT) === CLOSING_BRACE);
    at = byte === QUOTE ? afterString(at) : at + 1;
  }
  return at;
}

/** Takes the first `count` values of the object at `start` for `Value`, and returns the address after it. */
export function readObject(start: usize, count: u32): usize {
  values.length = 0;
  let value = values.zeros(count * VALUE_BYTES);
  let at = start + 1;
  for (const end = value + values.length; load<u8>(at) !== CLOSING_BRACE; value += VALUE_BYTES) {
    const first = afterString(at + i32(load<u8>(at) === COMMA)) + 1;
    const byte = <u32>load<u8>(first);
    const isString = byte === QUOTE;
    at = isString ? afterString(first) : afterOther(first);
    if (value >= end) continue;
    store<u32>(value, isString ? STRING : byte <= 0x39 ? NUMBER : OTHER);
    store<u32>(value, first + i32(isString), 4);
    store<u32>(value, isString ? stringEnd : at, 8);
  }
  return at + 1;
}
