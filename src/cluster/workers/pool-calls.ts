// What passes between a pool and its workers: a batch of whole calls one way, and their outcomes as JSON the other.
import type { ErrorRecord } from '../../common/errors.js';
import type { SearchResult } from '../../search/types.js';
import type { WorkerSetup } from './options.js';

export interface PoolSetup extends WorkerSetup {
  readonly paths: string | readonly string[];
}

/** A walk over the documents is named by a number. `walk` starts one, `page` goes on with it, and `leave` ends it early. */
export type WalkMethod = 'walk' | 'page' | 'leave';
export type Method =
  | 'search'
  | 'similar'
  | 'get'
  | 'has'
  | 'complete'
  | 'suggest'
  | 'stats'
  | 'settings'
  | 'refresh'
  | 'backup'
  | WalkMethod;

/** `madeAt` is by `sharedClock`, so that the wait for a worker counts towards a search's `timeout`. */
export type PoolCall = readonly [method: Method, subject?: unknown, options?: unknown, madeAt?: number];

export interface Outcome {
  readonly value?: unknown;
  readonly error?: ErrorRecord;
}

/** Milliseconds, the same on every thread. */
export const sharedClock = (): number => Number(process.hrtime.bigint()) / 1e6;

/** Replaces, in place, the stored documents in what a method returned. */
export function convertDocuments<From, To>(method: Method, value: unknown, convert: (document: From) => To): unknown {
  if (method === 'get') return value && convert(value as From);
  if (method === 'search' || method === 'similar') {
    for (const hit of (value as SearchResult).hits as { document: unknown }[]) {
      hit.document = hit.document && convert(hit.document as From);
    }
  }
  return value;
}
