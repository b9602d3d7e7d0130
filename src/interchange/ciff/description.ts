// CIFF does not say how its terms were made, so our exports say it in the header's free text.
import { AiredaleError } from '../../common/errors.js';
import { checkKeys, stringList } from '../../common/options.js';
import { partsOf } from '../../index/kept-pipeline.js';
import type { IndexSettings } from '../../index/settings.js';
import { type PipelineOptions, TermPipeline } from '../../terms/pipeline.js';

const OPENING = 'Exported by Airedale. Term pipeline: ';
const FORMAT = 1;

export interface DescribedPipeline {
  readonly options: PipelineOptions;
  /** The names of a tokenizer and stages, which the file cannot carry. */
  readonly parts: readonly string[];
}

export function describePipeline(settings: IndexSettings): string {
  const { preset, language, stemmer, keepStopwords, keepAccents, utfTokens, stopwords } = settings;
  const parts = partsOf(settings).map(({ name }) => name);
  return (
    OPENING +
    JSON.stringify({
      format: FORMAT,
      preset,
      language: preset === 'app' ? language : undefined,
      stemmer,
      keepStopwords,
      keepAccents,
      utfTokens,
      parts,
      stopwords,
    })
  );
}

/** Undefined for another engine's file. */
export function describedPipeline(description: string, file: string): DescribedPipeline | undefined {
  if (!description.startsWith(OPENING)) return undefined;
  try {
    const { format, parts, ...options } = JSON.parse(description.slice(OPENING.length));
    if (format <= FORMAT) {
      checkKeys(options, ['preset', 'language', 'stemmer', 'keepStopwords', 'keepAccents', 'utfTokens', 'stopwords']);
      new TermPipeline(options);
      return { options, parts: stringList('parts', parts) };
    }
  } catch (cause) {
    throw new AiredaleError('INVALID_INPUT', "the header's description of the term pipeline is damaged", {
      file,
      cause,
    });
  }
  throw new AiredaleError('NEWER_FORMAT', 'a newer release of Airedale exported this file', { file });
}
