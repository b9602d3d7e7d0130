// A pattern with several Unicode properties takes ten milliseconds to compile. The tokenizer's patterns are matched
// against a text's shape instead, in which one character stands for all those of its kind: "Été 2½" has the shape "Ata 2²".

/** The stand-in for each kind of character outside ASCII. */
const kinds = (): readonly (readonly [kind: RegExp, standIn: string])[] => [
  [/[‐‑]/, '-'],
  [/\p{Ll}/u, 'a'],
  [/\p{Lu}/u, 'A'],
  [/\p{Lt}/u, 'Þ'],
  [/\p{L}/u, 'º'],
  [/\p{M}/u, '¨'],
  [/\p{Nd}/u, '0'],
  [/\p{N}/u, '²'],
];
/** Each of these is Lu or Ll, so that most European text needs none of those patterns. */
const CASED_LETTER = /[À-ÖØ-öø-ſΑ-ΡΣ-ωЀ-џ]/;
/** A character of two UTF-16 units has its stand-in moved up by this much, so that offsets stay the same. */
const ASTRAL = 0x10000;
const NON_ASCII = /[^\0-\x7f]/gu;

const astral = (standIn: string): string => String.fromCodePoint(ASTRAL + standIn.charCodeAt(0));
const classOf = (range: string): string => range + astral(range);

/** What goes between a pattern's square brackets for Lu, for Ll, for Lo with Lm, for L, for M, for Nd and for N. */
export const UPPER = classOf('A-Z');
export const LOWER = classOf('a-z');
export const CASELESS = classOf('º');
export const LETTERS = UPPER + LOWER + CASELESS + classOf('Þ');
export const MARKS = classOf('¨');
export const DIGITS = classOf('0-9');
export const NUMBERS = DIGITS + classOf('²');

const standIns = new Map<string, string>();

function kindOf(character: string): string {
  if (character === '’') return "'";
  if (CASED_LETTER.test(character)) return character === character.toLowerCase() ? 'a' : 'A';
  return kinds().find(([kind]) => kind.test(character))?.[1] ?? '?';
}

function standInFor(character: string): string {
  let found = standIns.get(character);
  if (found === undefined) {
    const standIn = kindOf(character);
    found = character.length > 1 ? astral(standIn) : standIn;
    standIns.set(character, found);
  }
  return found;
}

export const shapeOf = (text: string): string => text.replace(NON_ASCII, standInFor);

/** The start and end of each match of a global pattern that matches no empty string. */
export function boundsOf(pattern: RegExp, shape: string): number[] {
  const bounds: number[] = [];
  for (let match = pattern.exec(shape); match; match = pattern.exec(shape)) bounds.push(match.index, pattern.lastIndex);
  return bounds;
}
