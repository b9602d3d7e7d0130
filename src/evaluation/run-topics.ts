import { AiredaleError } from '../common/errors.js';
import { invalidOption, isOptions, isRecord, shown } from '../common/options.js';
import type { Searcher } from '../search/searcher.js';
import type { AnyDocument, Hit, SearchOptions } from '../search/types.js';
import { escapeId, escapeTopicId } from './ids.js';
import type { Run, Topic, WarningListener } from './types.js';
import { listed, warningListener } from './warnings.js';

const DEFAULT_LIMIT = 1000;
/** A run is ordered by score, and holds nothing else. */
const NOT_FOR_RUNS = ['sort', 'offset', 'facets', 'count', 'snippet', 'explain', 'store'] as const;
/** Operators that sentences do not have. A hyphen, a quote or a bracket says nothing. */
const OPERATOR = /(?:^|\s)[+{]["\p{L}]|\p{L}\^\d|"~\d/u;

export interface RunOptions<D = AnyDocument> extends Omit<SearchOptions<D>, (typeof NOT_FOR_RUNS)[number]> {
  /** By default the model's name, with that of the expansion: `DPH+Bo1`. */
  readonly name?: string;
  /** Documents per topic; 1,000 by default. */
  readonly limit?: number;
  readonly onWarning?: WarningListener;
}

export function runName({ name, model = 'BM25', expand }: Pick<RunOptions, 'name' | 'model' | 'expand'>): string {
  if (name !== undefined && typeof name !== 'string') throw invalidOption(`name must be a string, not ${shown(name)}`);
  const modelName = typeof model === 'string' ? model : ((model as { name?: string } | null)?.name ?? 'custom');
  const expansion = isRecord(expand) ? expand.model : expand;
  return name ?? (expand ? `${modelName}+${typeof expansion === 'string' ? expansion : 'expand'}` : modelName);
}

/** A run on a sparse index is named after the model that ranks there. */
const withDefaultModel = <Options extends Pick<RunOptions, 'model'>>(
  index: Pick<Searcher, 'settings'>,
  options: Options,
): Options => (index?.settings?.preset === 'sparse' ? { ...options, model: options.model ?? 'DotProduct' } : options);

function checkTopics(topics: readonly Topic[]): void {
  if (!Array.isArray(topics)) throw invalidOption(`expected a list of topics, not ${shown(topics)}`);
  const ids = new Set<string>();
  for (const topic of topics) {
    if (typeof topic?.id !== 'string' || topic.id === '') throw invalidOption('every topic needs a string as its id');
    if (ids.has(escapeTopicId(topic.id))) throw invalidOption(`two topics have the id ${shown(topic.id)}`);
    ids.add(escapeTopicId(topic.id));
  }
}

/** Gives an error the id of the topic that caused it. */
function blamedOnTopic(error: unknown, { id }: Topic): unknown {
  if (!(error instanceof AiredaleError) || error.file !== undefined) return error;
  if (error.code === 'INVALID_OPTION') return error;
  const way = error.code === 'QUERY_SYNTAX' ? '; to take topics as plain words, use --syntax text' : '';
  return new AiredaleError(error.code, `topic ${shown(id)}: ${error.message}${way}`, { cause: error });
}

/** Of ids that a run file would spell alike, only the best can stay; the others go to `clashes`. */
function scoresOf(hits: readonly Hit<unknown>[], clashes: Set<string>): Map<string, number> {
  const scores = new Map<string, number>();
  const spelt = new Set<string>();
  for (const { id, score } of hits) {
    if (spelt.has(escapeId(id))) clashes.add(id);
    else scores.set(id, score);
    spelt.add(escapeId(id));
  }
  return scores;
}

/** Each topic's id with its scores, searched for as they are taken. */
export function* searchTopics<D extends object>(
  index: Searcher<D>,
  topics: readonly Topic[],
  options: RunOptions<D>,
): Generator<[string, Map<string, number>]> {
  if (typeof index?.search !== 'function') throw invalidOption(`expected an open index, not ${shown(index)}`);
  checkTopics(topics);
  const { name, onWarning, syntax, limit = DEFAULT_LIMIT, ...ranking } = options;
  const warn = warningListener(onWarning);
  const unfit = NOT_FOR_RUNS.find((option) => option in ranking);
  if (unfit) throw invalidOption(`a run cannot take the option ${unfit}`);
  const isSparse = index.settings?.preset === 'sparse';
  const withOperators = topics.filter(
    (topic) => !syntax && !isSparse && topic.syntax !== 'query' && OPERATOR.test(topic.text),
  );
  if (withOperators.length > 0) {
    const ids = listed(withOperators.map(({ id }) => id));
    warn(`what look like operators are taken as plain text in ${ids}; --syntax query reads the query language`);
  }

  const unanswered: string[] = [];
  const clashes = new Set<string>();
  for (const topic of topics) {
    let hits: Hit<D>[];
    try {
      hits = index.search(topic.weights && (isSparse || topic.text === '') ? topic.weights : topic.text, {
        ...ranking,
        syntax: syntax ?? topic.syntax,
        limit,
        store: false,
      }).hits;
    } catch (error) {
      throw blamedOnTopic(error, topic);
    }
    if (hits.length === 0) unanswered.push(topic.id);
    else yield [topic.id, scoresOf(hits, clashes)];
  }
  if (unanswered.length > 0)
    warn(`${runName(withDefaultModel(index, options))}: nothing was found for ${listed(unanswered)}`);
  if (clashes.size > 0) {
    warn(`left out below a hit whose id a run spells the same: ${listed([...clashes], 'document')}`);
  }
}

/** Searches an `Index` or a `MultiIndex` for every topic. */
export function runTopics<D extends object>(
  index: Searcher<D>,
  topics: readonly Topic[],
  options: RunOptions<D> = {},
): Run {
  if (!isOptions(options as unknown)) throw invalidOption(`expected an object of options, not ${shown(options)}`);
  return { name: runName(withDefaultModel(index, options)), topics: new Map(searchTopics(index, topics, options)) };
}
