// What a worker of a `SearchPool` does: it opens every shard, and answers whole calls.
import { toRecord } from '../../common/errors.js';
import { isRecord } from '../../common/options.js';
import { MultiIndex } from '../../search/multi-index.js';
import type { Searcher } from '../../search/searcher.js';
import { Index } from '../../search/single-index.js';
import { packDocument, toJson } from '../wire/messages.js';
import { indexOptions } from './options.js';
import { convertDocuments, type Outcome, type PoolCall, type PoolSetup, sharedClock } from './pool-calls.js';
import type { ThreadService } from './thread.js';

async function open(setup: PoolSetup): Promise<Searcher> {
  const options = await indexOptions(setup);
  return typeof setup.paths === 'string' ? Index.open(setup.paths, options) : MultiIndex.open(setup.paths, options);
}

function valueFor(index: Searcher, [method, subject, options, madeAt]: PoolCall): unknown {
  if (method === 'settings') return index.settings;
  if (madeAt !== undefined && isRecord(options) && typeof options.timeout === 'number' && options.timeout > 0) {
    options.timeout = Math.max(0, options.timeout - (sharedClock() - madeAt));
  }
  return convertDocuments(method, index[method](subject as never, options as never), packDocument);
}

async function answer(index: Searcher, calls: readonly PoolCall[]): Promise<string[]> {
  const outcomes: string[] = [];
  for (const call of calls) {
    try {
      const outcome: Outcome = { value: call[0] === 'refresh' ? await index.refresh() : valueFor(index, call) };
      outcomes.push(toJson(outcome));
    } catch (error) {
      outcomes.push(toJson({ error: toRecord(error) }));
    }
  }
  return outcomes;
}

export const poolService: ThreadService<PoolSetup, Searcher, readonly PoolCall[], string[]> = {
  entry: 'pool-worker',
  open,
  answer,
};
