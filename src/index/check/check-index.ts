import { sumOf } from '../../common/arrays.js';
import { countBits } from '../../common/bitset.js';
import { AiredaleError, corrupt, messageOf } from '../../common/errors.js';
import type { Directory } from '../../platform/directory.js';
import { Pacer } from '../../platform/pacer.js';
import { readChecked } from '../../store/checked-file.js';
import { partsOf } from '../kept-pipeline.js';
import { filesOf, MANIFEST, type Manifest, readManifest } from '../manifest.js';
import { fileName, liveDocuments } from '../segment/segment-info.js';
import { isLive, type LiveSegment, readDeletions, readInOrder, SegmentReader } from '../segment/segment-reader.js';
import { structuresOf } from '../structures/list.js';
import { ENTRY_WORK } from '../table/keys.js';
import { TableMerge } from '../table/table-merge.js';

const READ_BYTES = 1 << 20;

/** What a check has verified. */
export interface CheckReport {
  readonly segments: number;
  readonly documents: number;
  readonly files: number;
}

async function checkSegment(segment: LiveSegment, pacer: Pacer): Promise<void> {
  const { reader } = segment;
  const buffer = new Uint8Array(READ_BYTES);
  for (const kind of Object.keys(reader.info.files)) {
    const file = reader.file(kind);
    await pacer.each(Math.ceil(file.size / READ_BYTES), (piece) => {
      file.read(buffer.subarray(0, file.size - piece * READ_BYTES), piece * READ_BYTES);
      return READ_BYTES;
    });
  }
  try {
    for (const structure of structuresOf(reader.settings))
      await structure.check(reader.open(structure.open), reader, pacer);
  } catch (error) {
    if (error instanceof AiredaleError && (error.code === 'CORRUPT' || error.code === 'IO')) throw error;
    throw corrupt(reader.name, `the segment cannot be decoded: ${messageOf(error)}`);
  }
}

async function checkIdsAreUnique(segments: readonly LiveSegment[], file: string, pacer: Pacer): Promise<void> {
  const merge = new TableMerge(segments.map(({ reader }) => reader.ids.cursor()));
  await pacer.repeat(() => {
    if (!merge.nextKey()) return 0;
    for (let live = 0; merge.nextEntry(); ) {
      if (isLive(segments[merge.source], merge.cursor.doc) && ++live > 1) {
        throw corrupt(file, `two documents have the id ${JSON.stringify(merge.cursor.text())}`);
      }
    }
    return ENTRY_WORK;
  });
}

async function checkCommit(directory: Directory, manifest: Manifest): Promise<void> {
  const pacer = new Pacer();
  const readers: SegmentReader[] = [];
  try {
    for (const info of manifest.segments)
      readers.push(new SegmentReader(directory, manifest.settings, info, readInOrder));
    const segments = readers.map((reader) => ({ reader, deleted: readDeletions(directory, reader.info) }));
    for (const { saved } of partsOf(manifest.settings))
      if (saved) readChecked(directory, fileName(saved.number, 'part'), saved);
    for (const segment of segments) {
      const { deletions, documents } = segment.reader.info;
      if (
        deletions &&
        segment.deleted &&
        (countBits(segment.deleted) !== deletions.count || segment.deleted.length !== Math.ceil(documents / 8))
      ) {
        throw corrupt(
          directory.describe(fileName(deletions.number, 'deleted')),
          'the deletions disagree with the manifest',
        );
      }
      await checkSegment(segment, pacer);
    }
    await checkIdsAreUnique(segments, directory.describe(MANIFEST), pacer);
  } finally {
    for (const reader of readers) reader.close();
  }
}

export async function checkDirectory(directory: Directory): Promise<CheckReport> {
  for (;;) {
    const manifest = readManifest(directory);
    try {
      await checkCommit(directory, manifest);
      const { segments } = manifest;
      return {
        segments: segments.length,
        documents: sumOf(segments, liveDocuments),
        files: filesOf(manifest).length + 1,
      };
    } catch (error) {
      // A file that a writer has since made obsolete is not damage.
      const isGone =
        error instanceof AiredaleError &&
        filesOf(readManifest(directory)).every((name) => directory.describe(name) !== error.file);
      if (!isGone || !filesOf(manifest).some((name) => directory.describe(name) === error.file)) throw error;
    }
  }
}
