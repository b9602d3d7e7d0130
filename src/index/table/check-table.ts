import { corrupt } from '../../common/errors.js';
import { ByteWriter } from '../../compression/bytes.js';
import type { Pacer } from '../../platform/pacer.js';
import { compareBytes, ENTRY_WORK } from './keys.js';
import type { TableCursor } from './table.js';

/** Walks a table, checking that its keys ascend and that `finder` finds each. `visit` returns the work it did. */
export function checkTable(
  cursor: TableCursor,
  finder: TableCursor,
  file: string,
  pacer: Pacer,
  visit: () => number = () => 0,
): Promise<void> {
  const previous = new ByteWriter();
  return pacer.repeat(() => {
    if (!cursor.next()) return 0;
    const { key, length, rank } = cursor;
    if (rank > 0 && compareBytes(previous.bytes, 0, previous.length, key, 0, length) >= 0)
      throw corrupt(file, `entry ${rank} is out of order`);
    if (finder.seek(key, length) !== 0 || finder.rank !== rank) throw corrupt(file, `a look-up misses entry ${rank}`);
    previous.length = 0;
    previous.write(key, 0, length);
    return ENTRY_WORK * 3 + visit();
  });
}
