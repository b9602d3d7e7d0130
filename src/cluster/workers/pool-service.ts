// What a worker of a `SearchPool` does: it opens every shard, and answers whole calls.
import { AiredaleError, toRecord } from '../../common/errors.js';
import { isRecord } from '../../common/options.js';
import { MultiIndex } from '../../search/multi-index.js';
import type { Searcher } from '../../search/searcher.js';
import { Index } from '../../search/single-index.js';
import { packDocument, packPage, toJson } from '../wire/messages.js';
import { indexOptions } from './options.js';
import {
  convertDocuments,
  type Outcome,
  type PoolCall,
  type PoolSetup,
  sharedClock,
  type WalkMethod,
} from './pool-calls.js';
import type { ThreadService } from './thread.js';

async function open(setup: PoolSetup): Promise<Index | MultiIndex> {
  const options = await indexOptions(setup);
  return typeof setup.paths === 'string' ? Index.open(setup.paths, options) : MultiIndex.open(setup.paths, options);
}

const walks = new Map<number, IterableIterator<object>>();

/** The next documents of a walk, packed; none at its end. */
function walk(index: Searcher, method: WalkMethod, number: number): string[] {
  if (method === 'walk') walks.set(number, index.documents());
  const documents = walks.get(number);
  if (method === 'leave') {
    walks.delete(number);
    documents?.return?.();
    return [];
  }
  if (!documents) throw new AiredaleError('SHARD_UNAVAILABLE', 'the worker that was listing the documents has stopped');
  return packPage(documents);
}

function valueFor(index: Index | MultiIndex, [method, subject, options, madeAt]: PoolCall): unknown {
  if (method === 'settings') return index.settings;
  if (method === 'walk' || method === 'page' || method === 'leave') return walk(index, method, subject as number);
  if (madeAt !== undefined && isRecord(options) && typeof options.timeout === 'number' && options.timeout > 0) {
    options.timeout = Math.max(0, options.timeout - (sharedClock() - madeAt));
  }
  return convertDocuments(method, index[method](subject as never, options as never), packDocument);
}

async function answer(index: Index | MultiIndex, calls: readonly PoolCall[]): Promise<string[]> {
  const outcomes: string[] = [];
  for (const call of calls) {
    try {
      const value = valueFor(index, call);
      const outcome: Outcome = { value: value instanceof Promise ? await value : value };
      outcomes.push(toJson(outcome));
    } catch (error) {
      outcomes.push(toJson({ error: toRecord(error) }));
    }
  }
  return outcomes;
}

export const poolService: ThreadService<PoolSetup, Index | MultiIndex, readonly PoolCall[], string[]> = {
  entry: 'pool-worker',
  open,
  answer,
};
