import { integerOption, invalidOption } from '../../common/options.js';
import { platform } from '../../platform/current.js';
import { DEFAULT_FAN_IN, MAX_FAN_IN, MAX_THREADS } from '../limits.js';
import type { SettingsOptions } from '../settings.js';

const DEFAULT_MEMORY_BUDGET = 256 << 20;
const MAX_MEMORY_BUDGET = 2 ** 34;
/** A thread takes about eight times a batch's bytes to index it, and the budget is shared by four. */
const BATCHES_IN_BUDGET = 32;

/** The options of an indexer that are not kept in the index. They change how it works, never what it finds. */
export interface TuningOptions {
  /** Bytes for buffering documents, 256 MiB by default. Each thread past the fourth takes another quarter. */
  readonly memoryBudget?: number;
  /**
   * Worker threads; by default one for each core, up to four. Background merges have as many again.
   * With 0, all work is done in slices on this thread.
   */
  readonly threads?: number;
  /** Temporary lexicons or segments merged at a time; 16 by default. */
  readonly fanIn?: number;
  /** Told of what needs attention but fails no call, such as a failed background merge. By default a process warning. */
  readonly onWarning?: (message: string) => void;
}

export const TUNING_OPTIONS = ['memoryBudget', 'threads', 'fanIn', 'onWarning'] as const;

export interface WriterTuning {
  /** The same whatever the number of threads, so that the files are too. */
  readonly batchBytes: number;
  /** Undefined leaves it to the number of cores. */
  readonly threads: number | undefined;
  readonly fanIn: number;
  readonly warn: (message: string) => void;
}

export function tuningOf({ memoryBudget, threads, fanIn, onWarning }: TuningOptions): WriterTuning {
  if (onWarning !== undefined && typeof onWarning !== 'function') throw invalidOption('onWarning must be a function');
  return {
    batchBytes: Math.ceil(
      integerOption('memoryBudget', memoryBudget ?? DEFAULT_MEMORY_BUDGET, 1, MAX_MEMORY_BUDGET) / BATCHES_IN_BUDGET,
    ),
    threads: threads === undefined || threads === null ? undefined : integerOption('threads', threads, 0, MAX_THREADS),
    fanIn: integerOption('fanIn', fanIn ?? DEFAULT_FAN_IN, 2, MAX_FAN_IN),
    warn: onWarning ?? platform.warn,
  };
}

const NO_STOP_LIST =
  "the terrier preset needs Terrier's stop list to give Terrier's results, and Airedale does not ship it: " +
  'pass your copy of stopword-list.txt as stopwords. The built-in English list is used instead';

export function warnOfStopList({ preset, stopwords }: SettingsOptions, { warn }: WriterTuning): void {
  if (preset === 'terrier' && stopwords === undefined) warn(NO_STOP_LIST);
}
