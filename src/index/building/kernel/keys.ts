// Byte strings by number, as ../../table/key-list.ts and key-set.ts keep them outside the kernel.
import { Bytes } from '../../postings/kernel/bytes';
import { sortWide } from '../../postings/kernel/sort';

export const MIX_LOW: u64 = 0x9e3779b97f4a7c15;
export const MIX_HIGH: u64 = 0xc2b2ae3d27d4eb4f;
const FIRST_SLOT_BITS: u32 = 10;
/** A smaller table grows eightfold. */
const QUICK_SLOT_BITS: u32 = 13;
/** Key bytes that one round of sorting looks at. */
const ROUND_BYTES: u32 = 3;
const wide = new Bytes();

/** Random, so that no input can be prepared to collide. Nothing written depends on it. */
export let seed: u64 = 0;

export function setSeed(random: u32): void {
  seed = <u64>random * MIX_HIGH;
}

/** Up to eight bytes, with zeros past `length`. */
function headOf(address: usize, length: u32): u64 {
  return length >= 8 ? load<u64>(address) : load<u64>(address) & (((<u64>1) << (length * 8)) - 1);
}

@unmanaged
export class KeyList {
  count: u32 = 0;
  arena: Bytes = new Bytes();
  /** As u32: where each key starts, and then where the last one ends. */
  starts: Bytes = new Bytes();

  constructor() {
    this.clear();
  }

  clear(): void {
    this.count = this.arena.length = this.starts.length = 0;
    this.starts.uint32(0);
  }

  add(address: usize, length: u32): u32 {
    this.arena.append(address, length);
    this.starts.uint32(this.arena.length);
    return this.count++;
  }

  @inline at(number: u32): usize {
    return this.arena.start + load<u32>(this.starts.start + number * 4);
  }

  @inline sizeOf(number: u32): u32 {
    return load<u32>(this.starts.start + number * 4, 4) - load<u32>(this.starts.start + number * 4);
  }

  has(number: u32, address: usize, length: u32): bool {
    if (this.sizeOf(number) !== length) return false;
    for (let done: u32 = 0, key = this.at(number); done < length; done += 8) {
      if (headOf(key + done, length - done) !== headOf(address + done, length - done)) return false;
    }
    return true;
  }

  /** Sorts u32 key numbers by their keys, and equal keys by their numbers. */
  sort(numbers: Bytes): void {
    this.sortFrom(0, numbers.start, wide.reserve(numbers.length * 2), numbers.length / 4);
  }

  /** A round sorts u64: three key bytes from `depth`, how many the key has left, and its number. Ties go another round. */
  private sortFrom(depth: u32, numbers: usize, items: usize, count: u32): void {
    for (let i: u32 = 0; i < count; i++) {
      const number = load<u32>(numbers + i * 4);
      const left = this.sizeOf(number) - depth;
      store<u32>(items + i * 8, number);
      const digits = bswap<u32>(<u32>headOf(this.at(number) + depth, min(left, ROUND_BYTES)));
      store<u32>(items + i * 8, digits | min(left, ROUND_BYTES + 1), 4);
    }
    sortWide(items, count);
    for (let i: u32 = 0, first: u32 = 0; i < count; i++) {
      const digits = load<u32>(items + i * 8, 4);
      store<u32>(numbers + i * 4, load<u32>(items + i * 8));
      if (i + 1 < count && load<u32>(items + i * 8, 12) === digits) continue;
      if (i > first && (digits & 0xff) > ROUND_BYTES)
        this.sortFrom(depth + ROUND_BYTES, numbers + first * 4, items + first * 8, i + 1 - first);
      first = i + 1;
    }
  }
}

function hashOf(address: usize, length: u32): u32 {
  let hash = seed + length;
  for (let done: u32 = 0; done < length; done += 8) {
    hash = (hash ^ headOf(address + done, length - done)) * MIX_LOW;
    hash ^= hash >> 32;
  }
  return <u32>((hash * MIX_HIGH) >> 32);
}

/** Numbers distinct keys in the order first seen, and keeps a u32 for each, which starts at 0. */
@unmanaged
export class KeySet {
  keys: KeyList = new KeyList();
  values: Bytes = new Bytes();
  /** Open addressing. A slot is two u32: the hash, and the key's number plus one. */
  private slots: usize = 0;
  private bits: u32 = 0;

  constructor() {
    this.resize(FIRST_SLOT_BITS);
  }

  /** The address of a key's value. */
  @inline valueAt(number: u32): usize {
    return this.values.start + number * 4;
  }

  has(address: usize, length: u32): bool {
    return load<u32>(this.slotOf(address, length, hashOf(address, length)), 4) !== 0;
  }

  intern(address: usize, length: u32): u32 {
    const hash = hashOf(address, length);
    const slot = this.slotOf(address, length, hash);
    if (load<u32>(slot, 4) !== 0) return load<u32>(slot, 4) - 1;
    const number = this.keys.add(address, length);
    this.values.uint32(0);
    store<u32>(slot, hash);
    store<u32>(slot, number + 1, 4);
    if (number * 3 > (<u32>2) << this.bits) this.resize(this.bits + (this.bits < QUICK_SLOT_BITS ? 3 : 1));
    return number;
  }

  clearValues(): void {
    memory.fill(this.values.start, 0, this.values.length);
  }

  /** The slot that has the key, or the empty one where it belongs. */
  private slotOf(address: usize, length: u32, hash: u32): usize {
    let index = hash >> (32 - this.bits);
    for (let slot = this.slots + index * 8; load<u32>(slot, 4) !== 0; slot = this.slots + index * 8) {
      if (load<u32>(slot) === hash && this.keys.has(load<u32>(slot, 4) - 1, address, length)) break;
      index = (index + 1) & ((1 << this.bits) - 1);
    }
    return this.slots + index * 8;
  }

  private resize(bits: u32): void {
    const old = this.slots;
    const end = old === 0 ? old : old + (8 << this.bits);
    const slots = heap.alloc(8 << bits);
    memory.fill(slots, 0, 8 << bits);
    for (let slot = old; slot < end; slot += 8) {
      if (load<u32>(slot, 4) === 0) continue;
      let index = load<u32>(slot) >> (32 - bits);
      while (load<u32>(slots + index * 8, 4) !== 0) index = (index + 1) & ((1 << bits) - 1);
      store<u64>(slots + index * 8, load<u64>(slot));
    }
    if (old !== 0) heap.free(old);
    this.slots = slots;
    this.bits = bits;
  }
}
