import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { AiredaleError, messageOf } from '../../common/errors.js';
import { invalidOption, shown } from '../../common/options.js';
import type { OwnParts } from '../../index/kept-pipeline.js';
import type { IndexOptions } from '../../search/single-index.js';
import { portable } from '../portable-options.js';

/** `reader` and `cacheBytes` are for each shard on each thread. */
export interface WorkerOptions extends Pick<IndexOptions, 'reader' | 'cacheBytes'> {
  /** A module that exports your own `tokenizer` or `stages`. Code cannot cross threads, so each imports it. */
  readonly parts?: string | URL;
}

export const WORKER_OPTIONS = ['reader', 'cacheBytes', 'parts'];

export interface WorkerSetup extends Pick<IndexOptions, 'reader' | 'cacheBytes'> {
  readonly parts: string | undefined;
}

export function moduleUrl(parts: unknown): string | undefined {
  if (parts === undefined) return undefined;
  if (parts instanceof URL) return parts.href;
  if (typeof parts !== 'string') throw invalidOption(`parts must be a module's path or URL, not ${shown(parts)}`);
  return parts.startsWith('file:') ? parts : pathToFileURL(resolve(parts)).href;
}

export const workerSetup = ({ reader, cacheBytes, parts }: WorkerOptions): WorkerSetup =>
  portable({ reader, cacheBytes, parts: moduleUrl(parts) });

export async function loadParts(url: string | undefined): Promise<OwnParts> {
  if (url === undefined) return {};
  const { tokenizer, stages }: OwnParts = await import(/* webpackIgnore: true */ /* @vite-ignore */ url).catch(
    (cause) => {
      throw new AiredaleError('INVALID_OPTION', `parts cannot be loaded: ${messageOf(cause)}`, { file: url, cause });
    },
  );
  if (tokenizer || stages) return { tokenizer, stages };
  throw new AiredaleError('INVALID_OPTION', 'parts must export tokenizer or stages', { file: url });
}

export const indexOptions = async ({ reader, cacheBytes, parts }: WorkerSetup): Promise<IndexOptions> => ({
  reader,
  cacheBytes,
  ...(await loadParts(parts)),
});
