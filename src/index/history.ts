// Where a commit stands among the commits of its index, so that a cluster can tell which of two replicas is ahead.
// It holds no time and nothing random: the same calls give the same history on any machine.
import { utf8Bytes } from '../compression/utf8.js';
import { platform } from '../platform/current.js';
import type { SegmentInfo } from './segment/segment-info.js';

export interface History {
  /** A checksum of the first documents committed. An index that is built anew from others has another. */
  readonly origin?: number;
  /** The commits that changed documents or settings. Merges do not count, as replicas time them differently. */
  readonly changes: number;
}

interface Commit {
  readonly generation: number;
  readonly segments: readonly SegmentInfo[];
  readonly history?: History;
}

/** The first release kept none. */
export const historyOf = ({ history, generation }: Commit): History => history ?? { changes: generation };

/** The history of the commit that follows `last` with these segments. */
export function nextHistory(last: Commit, segments: readonly SegmentInfo[]): History {
  const { origin, changes } = historyOf(last);
  const isFirst = origin === undefined && last.segments.length === 0 && segments.length > 0;
  const stamps = (): Uint8Array => utf8Bytes(JSON.stringify(segments.map(({ files }) => files)));
  return { origin: isFirst ? platform.crc32(stamps()) : origin, changes: changes + 1 };
}
