// language-files.ts in a bundle. Searching imports the one stemmer that an index names. The modules whose calls take
// any language and return at once bring all of them, through `carryLanguages` (see scripts/build/plugins.mjs).
import stemmerImports from '#built/stemmer-imports';
import { AiredaleError, messageOf } from '../common/errors.js';
import type { SnowballStemmer, StopLists } from './language-files.js';

type StemmerMaker = () => SnowballStemmer;

interface Languages {
  stopLists(): StopLists;
  readonly stemmers: Readonly<Record<string, () => StemmerMaker>>;
}

const imported = new Map<string, StemmerMaker>();
let carried: Languages | undefined;

export function carryLanguages(languages: Languages): void {
  carried = languages;
}

function allLanguages(): Languages {
  if (carried) return carried;
  throw new AiredaleError('MISSING_DEPENDENCY', "this bundle lacks the languages; add import 'airedale/terms' to it");
}

export const stopLists = (): StopLists => allLanguages().stopLists();

export const newSnowball = (language: string): SnowballStemmer =>
  (imported.get(language) ?? allLanguages().stemmers[language]())();

export async function loadSnowball(language: string): Promise<void> {
  if (carried || !Object.hasOwn(stemmerImports, language)) return;
  try {
    imported.set(language, (await stemmerImports[language]()).default as StemmerMaker);
  } catch (cause) {
    throw new AiredaleError('IO', `the ${language} stemmer cannot be loaded: ${messageOf(cause)}`, { cause });
  }
}
