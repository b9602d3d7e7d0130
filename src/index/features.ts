// What an index may need beyond format 1. Its manifest names those that it does need, so that a release which lacks
// one refuses the index, instead of misreading it or merging away files that it does not know.
import { AiredaleError } from '../common/errors.js';
import { shown } from '../common/options.js';
import type { IndexSettings } from './settings.js';

/** For each feature, whether an index with these settings needs it. The names are stored, so they never change. */
const FEATURES: Readonly<Record<string, (settings: IndexSettings) => boolean>> = {
  app: ({ preset }) => preset === 'app',
  'boolean-attributes': ({ attributes }) => Object.values(attributes).includes('boolean'),
  'keep-accents': ({ keepAccents }) => keepAccents === true,
  lucene: ({ preset }) => preset === 'lucene',
  sparse: ({ preset }) => preset === 'sparse',
  'utf-tokens': ({ utfTokens }) => utfTokens === true,
};

export const featuresOf = (settings: IndexSettings): string[] =>
  Object.keys(FEATURES).filter((name) => FEATURES[name](settings));

export function checkFeatures(needed: readonly string[], file: string): void {
  const unknown = needed.find((name) => !Object.hasOwn(FEATURES, name));
  if (unknown === undefined) return;
  const reason = `the index needs the feature ${shown(unknown)}, which this release lacks; upgrade airedale`;
  throw new AiredaleError('NEWER_FORMAT', reason, { file });
}
