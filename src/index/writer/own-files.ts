// Which files of a folder are the index's. The writer removes no others.

import { corrupt } from '../../common/errors.js';
import type { Directory } from '../../platform/directory.js';
import { MANIFEST } from '../manifest.js';
import { SEGMENT_FILES } from '../structures/file-kinds.js';

const KINDS = [...SEGMENT_FILES, 'deleted', 'part', 'unsorted', 'unsorted-positions', 'manifest'];
const OWN_FILE = new RegExp(`^airedale-(\\d{6,15})\\.(?:${KINDS.join('|')})$`);

/** The number in a file's name, or undefined when the file is not one of ours. */
export function fileNumber(name: string): number | undefined {
  const match = OWN_FILE.exec(name);
  return match ? Number(match[1]) : undefined;
}

/** A first manifest is written before any segment, so segments without one are an index that has lost it. */
export function checkNoOrphans(directory: Directory): void {
  if (directory.list().some((name) => fileNumber(name) !== undefined && !/\.(part|manifest)$/.test(name))) {
    throw corrupt(directory.describe(MANIFEST), 'the file is missing, though the folder holds segments');
  }
}
