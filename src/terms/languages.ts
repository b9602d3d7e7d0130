import snowballLanguages from '#built/stemmer-names';
import { unknownName } from '../common/options.js';
import { foldAccents } from './fold.js';
import { loadSnowball, newSnowball, stopLists } from './language-files.js';
import { porterStem, weakPorterStem } from './porter.js';

/** Name, ISO 639-1 code, and the list's key in the `stopword` package. */
const LANGUAGES: readonly (readonly string[])[] = (
  'afrikaans af afr,arabic ar ara,armenian hy hye,basque eu eus,bengali bn ben,bulgarian bg bul,catalan ca cat,' +
  'croatian hr hrv,czech cs ces,danish da dan,dutch nl nld,english en eng,estonian et est,finnish fi fin,' +
  'french fr fra,german de deu,greek el ell,hebrew he heb,hindi hi hin,hungarian hu hun,indonesian id ind,' +
  'irish ga gle,italian it ita,latin la lat,latvian lv lav,lithuanian lt lit,norwegian no nob,persian fa fas,' +
  'polish pl pol,portuguese pt por,romanian ro ron,russian ru rus,slovak sk slk,slovene sl slv,spanish es spa,' +
  'swahili sw swa,swedish sv swe,turkish tr tur,ukrainian uk ukr,urdu ur urd,vietnamese vi vie'
)
  .split(',')
  .map((row) => row.split(' '));

/** Function words only. Those that double as nouns or names (can, may, will, us, mine) stay searchable. */
const ENGLISH_STOP_WORDS = (
  'a an the this that these those each every either neither some any all both such another other others no ' +
  'i me my myself we our ours ourselves you your yours yourself yourselves he him his himself she her hers herself ' +
  'it its itself they them their theirs themselves anyone anybody anything someone somebody something ' +
  'what which who whom whose when where why how whether whatever whichever ' +
  'am is are was were be been being have has had having do does did doing would shall should could might must ' +
  'cannot s isn aren wasn weren hasn hadn doesn didn wouldn shouldn couldn ' +
  'about above across after against along among amongst around as at before below between beyond by during for ' +
  'from in into of off on onto out over per through throughout to toward towards under until up upon via with ' +
  'within without and but or nor so yet if then than because although though while whereas unless since ' +
  'however therefore thus hence also not only very too just here there again more most much many'
).split(' ');

const findLanguage = (name: string): readonly string[] | undefined => LANGUAGES.find((row) => row.includes(name));

export const hasStopList = (name: string): boolean => name === 'none' || findLanguage(name) !== undefined;

/** The stop words of a language, given by its English name or ISO 639 code. */
export function stopList(name: string): readonly string[] {
  if (name === 'none') return [];
  const language = findLanguage(name);
  if (!language) throw unknownName('stop list', name, ['none', ...LANGUAGES.flatMap((row) => row.slice(0, 2))]);
  return language[0] === 'english' ? ENGLISH_STOP_WORDS : stopLists()[language[2]];
}

const OWN_STEMMERS: ReadonlyMap<string, (word: string) => string> = new Map([
  ['none', (word: string) => word],
  ['porter', porterStem],
  ['weak-porter', weakPorterStem],
]);

/** Snowball's rules are written for accented words, so it sees them before they are folded. */
export const stemsBeforeFolding = (name: string): boolean => !OWN_STEMMERS.has(name);

/** The name under which a stemmer is kept: `de` becomes `german`. */
export const stemmerName = (name: string): string => findLanguage(name)?.[0] ?? name;

/** Returns a function from a normalised word to its stem, without accents unless they are kept. */
export function stemmerNamed(name: string, keepAccents = false): (word: string) => string {
  const own = OWN_STEMMERS.get(name);
  if (own) return keepAccents ? own : (word) => own(foldAccents(word));
  if (!snowballLanguages.includes(name)) {
    throw unknownName('stemmer', name, new Set([...OWN_STEMMERS.keys(), ...snowballLanguages]));
  }
  const stemmer = newSnowball(name);
  return (word) => {
    stemmer.setCurrent(word);
    stemmer.stem();
    const stem = stemmer.getCurrent() || word;
    return keepAccents ? stem : foldAccents(stem);
  };
}

/** Makes `stemmerNamed` work for this name in a bundle that only searches, which carries no language. */
export async function loadStemmer(name: string): Promise<void> {
  if (!OWN_STEMMERS.has(name)) await loadSnowball(name);
}
