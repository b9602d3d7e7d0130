// The manifest names the files of the last commit. It is text: the line `airedale VERSION CRC`, then JSON.

import { AiredaleError, corrupt, systemCode } from '../common/errors.js';
import { readUtf8, utf8Bytes } from '../compression/utf8.js';
import { platform } from '../platform/current.js';
import { closing, type Directory, readAll } from '../platform/directory.js';
import { checkVersion } from '../store/checked-file.js';
import { checkFeatures, featuresOf } from './features.js';
import type { History } from './history.js';
import { partsOf } from './kept-pipeline.js';
import { fileName, type SegmentInfo } from './segment/segment-info.js';
import type { IndexSettings } from './settings.js';

export const MANIFEST = 'airedale.manifest';
const FORMAT_VERSION = 2;
const HEADER = /^airedale (\d{1,9}) ([0-9a-f]{8})\n/;
const MAX_HEADER_BYTES = 32;

export interface Manifest {
  /** Counts commits. At 0 nothing has been committed, and the settings may still change. */
  readonly generation: number;
  /** No file of this or any earlier commit has this number or a higher one. */
  readonly nextNumber: number;
  readonly settings: IndexSettings;
  /** Oldest first. */
  readonly segments: readonly SegmentInfo[];
  readonly history?: History;
}

const checksumOf = (bytes: Uint8Array): string => platform.crc32(bytes).toString(16).padStart(8, '0');

/** An index that needs no feature stays in format 1, which every release opens. */
export function encodeManifest(manifest: Manifest): Uint8Array {
  const features = featuresOf(manifest.settings);
  const body = `${JSON.stringify({ ...manifest, features: features.length > 0 ? features : undefined })}\n`;
  return utf8Bytes(`airedale ${features.length > 0 ? FORMAT_VERSION : 1} ${checksumOf(utf8Bytes(body))}\n${body}`);
}

function decodeManifest(bytes: Uint8Array, file: string): Manifest {
  const header = HEADER.exec(String.fromCharCode(...bytes.subarray(0, MAX_HEADER_BYTES)));
  if (!header || Number(header[1]) < 1) throw corrupt(file, 'the manifest has no valid header');
  checkVersion(Number(header[1]), FORMAT_VERSION, file);
  const body = bytes.subarray(header[0].length);
  if (checksumOf(body) !== header[2]) throw corrupt(file, 'the manifest is truncated or damaged');
  const { features = [], ...manifest } = JSON.parse(readUtf8(body));
  checkFeatures(features, file);
  return manifest;
}

/** The last commit, or undefined when the folder holds no index. */
export function findManifest(directory: Directory): Manifest | undefined {
  try {
    return closing(directory.open(MANIFEST), (file) => decodeManifest(readAll(file), file.name));
  } catch (error) {
    const absent =
      error instanceof AiredaleError && (error.code === 'NOT_FOUND' || systemCode(error.cause) === 'ENOTDIR');
    if (!absent) throw error;
    return undefined;
  }
}

export function readManifest(directory: Directory): Manifest {
  const manifest = findManifest(directory);
  if (manifest) return manifest;
  throw new AiredaleError('NOT_FOUND', `there is no index here (${MANIFEST} is missing)`, {
    file: directory.describe(),
  });
}

export function filesOfSegment({ number, files, deletions }: SegmentInfo): string[] {
  const names = Object.keys(files).map((kind) => fileName(number, kind));
  return deletions ? [...names, fileName(deletions.number, 'deleted')] : names;
}

/** Every file that a commit needs besides the manifest. */
export function filesOf({ settings, segments }: Manifest): string[] {
  const parts = partsOf(settings).flatMap(({ saved }) => (saved ? [fileName(saved.number, 'part')] : []));
  return [...parts, ...segments.flatMap(filesOfSegment)];
}
