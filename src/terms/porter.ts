// Porter's algorithm as his reference implementation has it, which is what Terrier uses. Against the 1980 paper,
// words of one or two letters are left alone, and step 2 has bli → ble and logi → log.
import { STEP_2_RULES, STEP_3_RULES, STEP_4_RULES } from './porter-rules.js';

interface Rule {
  /** Of two letters or more. */
  readonly suffix: string;
  readonly replacement: string;
}

/** A step is tried only on words that end in one of its letters. */
interface Step {
  readonly letters: string;
  readonly apply: (word: string) => string;
}

function isConsonant(word: string, at: number): boolean {
  const letter = word[at];
  if (letter === 'y') return at === 0 || !isConsonant(word, at - 1);
  return letter !== 'a' && letter !== 'e' && letter !== 'i' && letter !== 'o' && letter !== 'u';
}

/** Porter's m: how often a vowel is followed by a consonant in the first `length` letters. */
function measure(word: string, length: number): number {
  let count = 0;
  for (let at = 1; at < length; at++) if (isConsonant(word, at) && !isConsonant(word, at - 1)) count++;
  return count;
}

function hasVowel(word: string, length: number): boolean {
  for (let at = 0; at < length; at++) if (!isConsonant(word, at)) return true;
  return false;
}

/** Consonant, vowel, consonant other than w, x and y: the ending of hop, which takes an e back. */
function endsShort(word: string, length: number): boolean {
  if (length < 3 || 'wxy'.includes(word[length - 1])) return false;
  return isConsonant(word, length - 1) && !isConsonant(word, length - 2) && isConsonant(word, length - 3);
}

function removePlural(word: string): string {
  if (!word.endsWith('s')) return word;
  if (word.endsWith('sses') || word.endsWith('ies')) return word.slice(0, -2);
  return word.endsWith('ss') ? word : word.slice(0, -1);
}

function removeParticiple(word: string): string {
  if (word.endsWith('eed')) return measure(word, word.length - 3) > 0 ? word.slice(0, -1) : word;
  const length = word.length - (word.endsWith('ed') ? 2 : word.endsWith('ing') ? 3 : 0);
  if (length === word.length || !hasVowel(word, length)) return word;
  const stem = word.slice(0, length);
  if (stem.endsWith('at') || stem.endsWith('bl') || stem.endsWith('iz')) return `${stem}e`;
  if (stem[length - 1] === stem[length - 2] && isConsonant(stem, length - 1)) {
    return 'lsz'.includes(stem[length - 1]) ? stem : stem.slice(0, -1);
  }
  return measure(stem, length) === 1 && endsShort(stem, length) ? `${stem}e` : stem;
}

const replaceY = (word: string): string => (hasVowel(word, word.length - 1) ? `${word.slice(0, -1)}i` : word);

/** A step of `suffix:replacement` pairs, of which only the first that fits is tried. */
function suffixStep(pairs: string, leastMeasure: number, measuresReplacement = false): Step {
  const rules = new Map<string, Rule[]>();
  for (const pair of pairs.split(' ')) {
    const [suffix, replacement = ''] = pair.split(':');
    rules.set(suffix.slice(-2), [...(rules.get(suffix.slice(-2)) ?? []), { suffix, replacement }]);
  }
  const replace = (word: string, candidates: readonly Rule[]): string => {
    const rule = candidates.find(({ suffix }) => word.endsWith(suffix));
    if (!rule) return word;
    const length = word.length - rule.suffix.length;
    const measured = measuresReplacement ? length + rule.replacement.length : length;
    return measure(word, measured) >= leastMeasure ? word.slice(0, length) + rule.replacement : word;
  };
  return {
    letters: [...rules.keys()].map((ending) => ending[1]).join(''),
    apply(word) {
      const candidates = rules.get(word.slice(-2));
      return candidates ? replace(word, candidates) : word;
    },
  };
}

function tidyEnding(word: string): string {
  if (!word.endsWith('e') && !word.endsWith('ll')) return word;
  const size = measure(word, word.length);
  const dropsE = word.endsWith('e') && (size > 1 || (size === 1 && !endsShort(word, word.length - 1)));
  const stem = dropsE ? word.slice(0, -1) : word;
  return size > 1 && stem.endsWith('ll') ? stem.slice(0, -1) : stem;
}

/** Porter's steps 1a and 1b: plurals, -ed and -ing. Expects lower case. */
export function weakPorterStem(word: string): string {
  return word.length <= 2 ? word : removeParticiple(removePlural(word));
}

let steps: readonly Step[] | undefined;

const newSteps = (): Step[] => [
  { letters: 's', apply: removePlural },
  { letters: 'dg', apply: removeParticiple },
  { letters: 'y', apply: replaceY },
  suffixStep(STEP_2_RULES, 1),
  suffixStep(STEP_3_RULES, 1),
  // The s or t before -ion counts as part of the stem.
  suffixStep(STEP_4_RULES, 2, true),
  { letters: 'el', apply: tidyEnding },
];

/** The Porter stem of a lower-case word. */
export function porterStem(word: string): string {
  if (word.length <= 2) return word;
  steps ??= newSteps();
  let stem = word;
  let last = word.slice(-1);
  for (let i = 0; i < steps.length; i++) {
    if (!steps[i].letters.includes(last)) continue;
    stem = steps[i].apply(stem);
    last = stem.slice(-1);
  }
  return stem;
}
