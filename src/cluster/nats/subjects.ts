// How a shard's replicas are reached:
//
//   PREFIX.shard.NAME        any one of them, through a queue group
//   PREFIX.shard.NAME.all    a roll call: each answers `HOST sound` or `HOST damaged`
//   PREFIX.shard.NAME.HOST   the one on that host
import type { Link } from './link.js';

export const shardSubject = ({ prefix }: Link, name: string): string => `${prefix}.shard.${name}`;
export const rollCallSubject = (link: Link, name: string): string => `${shardSubject(link, name)}.all`;
export const replicaSubject = (link: Link, name: string, host: string): string => `${shardSubject(link, name)}.${host}`;

/** A replica's answer to a roll call. */
export interface Presence {
  /** 32 hexadecimal digits, drawn when the host starts. */
  readonly host: string;
  readonly isDamaged: boolean;
}

export const writePresence = ({ host, isDamaged }: Presence): string => `${host} ${isDamaged ? 'damaged' : 'sound'}`;

export function readPresence(text: string): Presence | undefined {
  const match = /^([0-9a-f]{32}) (sound|damaged)$/.exec(text);
  return match ? { host: match[1], isDamaged: match[2] === 'damaged' } : undefined;
}
