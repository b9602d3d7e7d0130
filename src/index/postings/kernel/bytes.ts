import { pack } from '../../../compression/kernel/pack';
import { SLACK } from './format';

/** A smaller buffer grows in long steps. */
const QUICK_GROWTH_BYTES: u32 = 1 << 14;

/** A growing buffer. Growth moves it, so `reserve` comes before any address is taken. */
@unmanaged
export class Bytes {
  start: usize = 0;
  length: u32 = 0;
  capacity: u32 = 0;
  /** How many bytes have been handed on. */
  emitted: u64 = 0;

  @inline get position(): u64 {
    return this.emitted + this.length;
  }

  /** Makes room for `count` more bytes and some slack, and returns the address of the first. */
  @inline reserve(count: u32): usize {
    if (this.length + count + SLACK > this.capacity) this.grow(count);
    return this.start + this.length;
  }

  /** Empties the buffer, and makes room for `count` bytes and no more than that. */
  renew(count: u32): void {
    this.length = 0;
    if (count + SLACK <= this.capacity) return;
    if (this.start !== 0) heap.free(this.start);
    this.capacity = count + SLACK;
    this.start = heap.alloc(this.capacity);
  }

  @inline byte(value: u32): void {
    store<u8>(this.reserve(1), value);
    this.length++;
  }

  @inline uint32(value: u32): void {
    store<u32>(this.reserve(4), value);
    this.length += 4;
  }

  varint(value: u32): void {
    for (; value > 0x7f; value >>= 7) this.byte(value | 0x80);
    this.byte(value);
  }

  /** Returns the address of the first. */
  zeros(count: u32): usize {
    const address = this.reserve(count);
    for (let done: u32 = 0; done < count; done += 16) v128.store(address + done, i8x16.splat(0));
    this.length += count;
    return address;
  }

  @inline append(source: usize, count: u32): void {
    const address = this.reserve(count);
    for (let done: u32 = 0; done < count; done += 16) v128.store(address + done, v128.load(source + done));
    this.length += count;
  }

  /** Moves all of `other` here. */
  take(other: Bytes): void {
    this.append(other.start, other.length);
    other.length = 0;
  }

  /** Appends `count` u32 from `values` at `width` bits each, as ../../../compression/packing.ts lays them out. */
  pack(values: usize, count: u32, width: u32): void {
    if (width === 0) return;
    const size = pack(values, count, width, this.reserve(count * 4));
    this.length += size;
  }

  private grow(count: u32): void {
    this.capacity = max(this.capacity * (this.capacity < QUICK_GROWTH_BYTES ? 8 : 2), this.length + count + SLACK);
    this.start = this.start === 0 ? heap.alloc(this.capacity) : heap.realloc(this.start, this.capacity);
  }
}
