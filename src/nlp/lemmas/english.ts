// The built-in English lexicon: WordNet's words and exceptions through wink-lemmatizer, and the closed classes.
import { lazyRequire } from '../../platform/node/package.js';
import { stopList } from '../../terms/languages.js';

type Inflection = 'noun' | 'verb' | 'adjective';

const wink = lazyRequire<Record<Inflection, (word: string) => string>>('wink-lemmatizer');
const wordNet = lazyRequire<Record<string, number | undefined>>('wink-lexicon/src/wn-words.js');

const pairs = (text: string): Map<string, string> =>
  new Map(text.split(' ').map((pair) => pair.split('>') as [string, string]));

const CLOSED_CLASS = pairs(
  "an>a i>I me>I us>we him>he them>they these>this those>that n't>not 'm>be 're>be 've>have 'll>will 'd>would " +
    "'em>they 's>'s am>be is>be are>be was>be were>be been>be being>be has>have does>do",
);
/** What is left of can't, won't and shan't, and the 's that is a verb. */
const CLIPPED_VERBS = pairs("ca>can wo>will sha>shall 's>be");
const FUNCTION_WORDS: ReadonlySet<string> = new Set([...stopList('en'), ...CLOSED_CLASS.values()]);
/** Penn Treebank and Universal Dependencies tags under which a word may be inflected. */
const INFLECTED: Readonly<Record<Inflection, RegExp>> = {
  noun: /^(NNS|NOUN)$/,
  verb: /^(V[BHV][DGNZ]|VERB|AUX)$/,
  adjective: /^((JJ|RB)[RS]|ADJ)$/,
};
const KNOWN_TAG = /^(NNP?S?|NPS?|V[BHV].?|JJ.?|RB.?|NOUN|PROPN|VERB|AUX|ADJ|ADV|MD|IN|ADP|DT|DET|PRP\$?|PRON|CD|NUM)$/;

const isWord = (word: string): boolean => wordNet()[word] !== undefined || FUNCTION_WORDS.has(word);

/** The package tells whether a word is a base form only by reducing its inflection to it. */
const isBase = (word: string, as: 'noun' | 'verb'): boolean => wink()[as](`${word}s`) === word;

function baseForm(word: string, as: Inflection): string | undefined {
  // "boss" is no plural of "bos", nor "gas" of "ga".
  const isPlain = as === 'noun' && (word.endsWith('ss') || (word.length <= 3 && word.endsWith('s')));
  const lemma = isPlain ? word : wink()[as](word);
  // "hoped" is of "hope": "hop" would have doubled its consonant.
  const isUndoubled = /[^aeiou][aeiou][^aeiouwxy]$/.test(lemma) && [`${lemma}ed`, `${lemma}ing`].includes(word);
  if (as === 'verb' && isUndoubled && isBase(`${lemma}e`, 'verb')) return `${lemma}e`;
  return lemma === word ? undefined : lemma;
}

/** Every lemma that a word without a tag may have, the likeliest first. */
function untaggedLemmas(word: string): string[] {
  if (FUNCTION_WORDS.has(word)) return [/^(be|ha|d[io])/.test(word) ? wink().verb(word) : word];
  const isOwnLemma = isBase(word, 'noun') || isBase(word, 'verb');
  const lemmas = [baseForm(word, 'noun'), baseForm(word, 'verb')];
  // "number" and "offer" are no comparatives.
  lemmas.push(isOwnLemma ? word : baseForm(word, 'adjective'));
  return [...new Set(lemmas.filter((lemma) => lemma !== undefined))];
}

function taggedLemma(word: string, tag: string): string | undefined {
  const inflection = (Object.keys(INFLECTED) as Inflection[]).find((name) => INFLECTED[name].test(tag));
  return inflection && baseForm(word, inflection);
}

/** The lemmas of a word in this very case; none if it is unknown. A tag of another tag set counts as none. */
export function englishLemmas(written: string, givenTag = ''): string[] {
  const word = written.replaceAll('’', "'");
  const tag = givenTag.toUpperCase();
  if (/^(NNP|NP|PROPN)$/.test(tag)) return isWord(word.toLowerCase()) ? [written] : [];
  if (/^N?NPS$/.test(tag)) {
    const singular = baseForm(word.toLowerCase(), 'noun');
    if (singular) return [written[0] + singular.slice(1)];
  }
  const closed = (/^(V|MD|AUX)/.test(tag) ? CLIPPED_VERBS.get(word) : undefined) ?? CLOSED_CLASS.get(word);
  if (closed) return [closed];
  const lemmas = KNOWN_TAG.test(tag) ? [taggedLemma(word, tag) ?? []].flat() : untaggedLemmas(word);
  return lemmas.length === 0 && isWord(word) ? [word] : lemmas;
}
