// Adding never looks an id up. At a commit, one sorted walk over the new ids finds the documents that they replace.

import { hasBit, newBitset, setBit } from '../../common/bitset.js';
import { utf8Bytes } from '../../compression/utf8.js';
import type { Pacer } from '../../platform/pacer.js';
import type { LiveSegment, SegmentReader } from '../segment/segment-reader.js';
import { KeySet } from '../table/key-set.js';
import { ENTRY_WORK } from '../table/keys.js';
import { TableMerge } from '../table/table-merge.js';
import type { PendingChanges } from './pending.js';

/** A segment's deletions, copied at the first change. */
export class Deletions {
  readonly reader: SegmentReader;
  bits: Uint8Array | undefined;
  /** How many documents have been deleted here. */
  added = 0;

  constructor({ reader, deleted }: LiveSegment) {
    this.reader = reader;
    this.bits = deleted;
  }

  /** Returns whether the document was there to delete; -1 stands for none. */
  delete(doc: number): boolean {
    if (doc < 0 || (this.bits && hasBit(this.bits, doc))) return false;
    if (!this.bits) this.bits = newBitset(this.reader.info.documents);
    else if (this.added === 0) this.bits = this.bits.slice();
    setBit(this.bits, doc);
    this.added++;
    return true;
  }
}

export interface Resolution {
  /** Documents that a later one with the same id took the place of. */
  replaced: number;
  deleted: number;
}

/** Marks, in the committed and the new segments, every document that the changes delete or replace. */
export async function resolveIds(
  changes: PendingChanges,
  committed: readonly Deletions[],
  fresh: readonly Deletions[],
  pacer: Pacer,
): Promise<Resolution> {
  const resolution = { replaced: 0, deleted: 0 };
  const deleteCommitted = (bytes: Uint8Array, length: number): boolean =>
    committed.some((segment) => segment.delete(segment.reader.ids.find(bytes, length)));
  const deletes = [...changes.deletes];
  const deletedIds = new KeySet();
  await pacer.each(deletes.length, (i) => {
    const id = utf8Bytes(deletes[i][0]);
    deletedIds.intern(id, 0, id.length);
    if (deleteCommitted(id, id.length)) resolution.deleted++;
    return ENTRY_WORK * committed.length * 5;
  });

  let total = 0;
  const firsts = fresh.map(({ reader }) => {
    total += reader.info.documents;
    return total - reader.info.documents;
  });
  const merge = new TableMerge(fresh.map(({ reader }) => reader.ids.cursor()));
  await pacer.repeat(() => {
    if (!merge.nextKey()) return 0;
    const { bytes, length } = merge.key;
    const deletedBefore = deletes.length > 0 ? (deletes[deletedIds.find(bytes, length)]?.[1] ?? 0) : 0;
    let keptIn: Deletions | undefined;
    let keptDoc = -1;
    while (merge.nextEntry()) {
      const segment = fresh[merge.source];
      const { doc } = merge.cursor;
      const sequence = firsts[merge.source] + doc;
      if (changes.isWithdrawn(sequence)) {
        segment.delete(doc);
      } else if (sequence < deletedBefore) {
        segment.delete(doc);
        resolution.deleted++;
      } else {
        if (keptIn?.delete(keptDoc)) resolution.replaced++;
        keptIn = segment;
        keptDoc = doc;
      }
    }
    if (keptIn && deleteCommitted(bytes, length)) resolution.replaced++;
    return ENTRY_WORK * (1 + committed.length * 5);
  });
  return resolution;
}
