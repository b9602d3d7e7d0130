// A Korean keyboard builds a syllable key by key, so the last one of a query may be unfinished: 도, 돗, 도서, 도서과, 도서관.

const FIRST_SYLLABLE = 0xac00;
const SYLLABLES = 11172;
/** Syllables are numbered by initial, then vowel, then final consonant, of which the first is none. */
const FINALS = 28;
const VOWELS = 21;
/** How many of the vowels and the finals that follow each one begin with its key, as ㅘ does with ㅗ. */
const LONGER_VOWELS: Readonly<Record<number, number>> = { 8: 3, 13: 3, 18: 1 };
const LONGER_FINALS: Readonly<Record<number, number>> = { 1: 2, 4: 2, 8: 7, 17: 1 };

/** The words that one may be on its way to. Its final consonant may also be the start of the next syllable. */
export function finishedSyllables(word: string): string[] {
  const syllable = word.charCodeAt(word.length - 1) - FIRST_SYLLABLE;
  if (!(syllable >= 0 && syllable < SYLLABLES)) return [];
  const final = syllable % FINALS;
  const vowel = Math.floor(syllable / FINALS) % VOWELS;
  const later = final === 0 ? FINALS * (1 + (LONGER_VOWELS[vowel] ?? 0)) - 1 : (LONGER_FINALS[final] ?? 0);
  const steps = Array.from({ length: later }, (_, i) => i + 1);
  if (final > 0) {
    const single = Object.keys(LONGER_FINALS)
      .map(Number)
      .find((first) => final > first && final <= first + LONGER_FINALS[first]);
    steps.push((single ?? 0) - final);
  }
  return steps.map((step) => word.slice(0, -1) + String.fromCharCode(FIRST_SYLLABLE + syllable + step));
}

/** A text without the lone consonant that stands at its end until its vowel is typed. */
export const withoutLoneConsonant = (text: string): string => text.replace(/(?<=[가-힣])[ㄱ-ㅎ]$/, '');
