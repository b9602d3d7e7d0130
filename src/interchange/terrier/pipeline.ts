import { shown } from '../../common/options.js';
import type { PipelineOptions } from '../../terms/pipeline.js';
import type { Properties } from './properties.js';

const DEFAULT_STAGES = ['Stopwords', 'PorterStemmer'];
const STEMMERS: ReadonlyMap<string, string> = new Map([
  ['PorterStemmer', 'porter'],
  ['WeakPorterStemmer', 'weak-porter'],
]);

/** PyTerrier keeps a list given to it in the index, with a backslash before each comma in a word. */
const keptStopwords = (properties: Properties): string[] =>
  (properties.text('pyterrier.stopwords') ?? '').split(/(?<!\\),/).map((word) => word.replaceAll('\\,', ','));

/**
 * The options that match the index's `termpipelines`. Where that has Terrier's stop list, `stopwords` is left open.
 * Unless `isUtf` says, the tokenizer is the English one, or UTFTokeniser if a stage takes off the accents that it leaves.
 */
export function readPipeline(
  properties: Properties,
  warn: (message: string) => void,
  isUtf?: boolean,
): PipelineOptions {
  const stages = properties.text('termpipelines') === undefined ? DEFAULT_STAGES : properties.list('termpipelines');
  let stopwords: PipelineOptions['stopwords'] = 'none';
  let stemmer = 'none';
  for (const stage of stages.map((name) => name.slice(name.lastIndexOf('.') + 1))) {
    const named = STEMMERS.get(stage) ?? /^(\w+)SnowballStemmer$/.exec(stage)?.[1].toLowerCase();
    if (named) stemmer = named;
    else if (stage === 'Stopwords') stopwords = undefined;
    else if (stage.startsWith('PyTerrierCustomStopwordList')) stopwords = keptStopwords(properties);
    else if (stage !== 'NoOp' && stage !== 'RemoveDiacritics') {
      warn(`the index was built with the stage ${shown(stage)}, which Airedale lacks: queries will go without it`);
    }
  }
  const folds = stages.some((stage) => stage.endsWith('RemoveDiacritics'));
  const utf = (isUtf ?? folds) && { utfTokens: true, keepAccents: !folds };
  return { preset: 'terrier', stopwords, stemmer, ...utf };
}
