import type { ShardState } from './wire/replies.js';

/** Whether a commit that a replica offers may take the place of the one in view, if there is one. */
export type Admission = (offered: ShardState, current: ShardState | undefined) => boolean;

/**
 * Commits that descend from one first commit are ordered by their count of changes, which needs no clock. A shard that
 * was built anew has nothing in common with the old one to count from, so there, and between equal counts, the one
 * that was put in place later wins.
 */
export const isLater: Admission = (offered, current) => {
  const [a, b] = [offered.order, current?.order];
  // Hosts of the first release do not say.
  if (!a || !b) return true;
  return a.origin === b.origin && a.changes !== b.changes ? a.changes > b.changes : a.writtenAt > b.writtenAt;
};

/** For when the commit in view is gone: one after as many changes has its documents, though merged in another way. */
export const isNotEarlier: Admission = (offered, current) =>
  isLater(offered, current) ||
  (offered.order?.origin === current?.order?.origin && offered.order?.changes === current?.order?.changes);
