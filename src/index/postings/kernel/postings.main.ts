// The writing kernel's entry points, as ../packed-writer.ts calls them.
import { Fields } from './field-writer';
import { positionGaps, Writer } from './writer';

export { copyList, copySorted } from './copy';
export { closeFile, openFile, setCacheSize } from './pages';
export { endList, finish, SUMMARY, start } from './writer';

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function release(address: usize): void {
  heap.free(address);
}

export function addPositionGap(gap: u32): void {
  positionGaps.uint32(gap);
}

export function addToField(field: i32, frequency: u32): void {
  if (field < Fields.count) Fields.add(field, Writer.count, frequency);
}

export function add(doc: i32, frequency: u32, length: u32): void {
  Writer.add(doc, frequency, length);
}
