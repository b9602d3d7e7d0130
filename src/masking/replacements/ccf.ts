import { AiredaleError, type ErrorPlace } from '../../common/errors.js';
import { invalidOption, shown } from '../../common/options.js';
import { type Line, readLinesSync } from '../../formats/text.js';
import { platform } from '../../platform/current.js';
import { MAX_CLASS_MEMBERS, pastLimit } from '../limits.js';
import { codeOf } from '../strings.js';
import { isMaskable, lowerOf, upperOf } from './unicode.js';

/** Each class as the string of its members, in lower case and in order, so that equal files give equal lists. */
export type ClassList = readonly string[];

const BUILT_IN = new Map([
  ['en', 'vowels: a e i o u\nconsonants: b-d f-h j-n p-t v-z\ndigits: 0-9'],
  ['de', 'vowels: a e i o u\numlauts: ä ö ü\nconsonants: b-d f-h j-n p-t v-z ß\ndigits: 0-9'],
]);
const LANGUAGE_NAMES = new Map([
  ['english', 'en'],
  ['german', 'de'],
]);
const HEADING = /^[^:=]+[:=]/;
const CODE_POINT = /U\+([0-9A-Fa-f]{4,6})/g;
const MEMBER = /([^\s,;-])(?:\s*-\s*([^\s,;-]))?|-/gu;

function membersOf(text: string, place: ErrorPlace): Set<string> {
  const fail = (reason: string): AiredaleError => new AiredaleError('INVALID_INPUT', reason, place);
  const spelled = text.normalize('NFC').replace(CODE_POINT, (written, hex: string) => {
    const code = Number.parseInt(hex, 16);
    if (code > 0x10ffff || !isMaskable(String.fromCodePoint(code))) throw fail(`${written} is not a letter or digit`);
    return String.fromCodePoint(code);
  });
  const members = new Set<string>();
  let count = 0;
  for (const [written, first, last = first] of spelled.matchAll(MEMBER)) {
    if (first === undefined) throw fail('a range needs a character on both sides of "-"');
    if (!isMaskable(first) || !isMaskable(last)) {
      throw fail(`${shown(written)} is not a letter or digit; punctuation and symbols are never replaced`);
    }
    if (codeOf(first) > codeOf(last)) throw fail(`the range ${shown(written)} runs backwards`);
    count += codeOf(last) - codeOf(first) + 1;
    if (count > MAX_CLASS_MEMBERS) throw pastLimit('a class lists too many characters', MAX_CLASS_MEMBERS, place);
    for (let code = codeOf(first); code <= codeOf(last); code++) {
      const character = String.fromCodePoint(code);
      if (isMaskable(character)) members.add(lowerOf(character));
    }
  }
  return members;
}

/** Why the members of a class could not all stand in for each other. */
export function classFault(members: readonly string[]): string | undefined {
  const cased = members.filter((member) => upperOf(member) !== undefined).length;
  if ((cased || members.length) < 2) return 'a class needs two members or more, to replace each with another';
  if (cased > 0 && members.some((member) => !/\p{Cased}/u.test(member))) {
    return 'a class cannot mix letters that have case with characters that have none';
  }
  if (members.some((member) => member.length !== members[0].length)) {
    return 'a class cannot mix characters below and above U+FFFF';
  }
  return undefined;
}

export function parseClasses(lines: readonly Line[], file: string): ClassList {
  const classes: string[] = [];
  const listedAt = new Map<string, number>();
  for (const { text, number: line } of lines) {
    const fail = (reason: string): AiredaleError => new AiredaleError('INVALID_INPUT', reason, { file, line });
    const content = text.split('#', 1)[0].trim();
    if (content === '') continue;
    if (!HEADING.test(content)) throw fail('expected a name, a colon and characters, as in "vowels: a e i o u"');
    const members = [...membersOf(content.replace(HEADING, ''), { file, line })];
    for (const member of members) {
      if (listedAt.has(member)) throw fail(`${shown(member)} is already in the class on line ${listedAt.get(member)}`);
      listedAt.set(member, line);
    }
    const fault = classFault(members);
    if (fault) throw fail(fault);
    classes.push(members.sort().join(''));
  }
  if (classes.length === 0) throw new AiredaleError('INVALID_INPUT', 'it defines no character class', { file });
  return classes.sort();
}

/** The classes of a built-in language or of a `.ccf` file. */
export function loadClasses(source: unknown): ClassList {
  if (typeof source !== 'string' || source === '') {
    throw invalidOption(`classes must be "en", "de" or the path of a .ccf file, not ${shown(source)}`);
  }
  const language = source.toLowerCase();
  const builtIn = BUILT_IN.get(LANGUAGE_NAMES.get(language) ?? language);
  if (builtIn) return parseClasses(readLinesSync(Buffer.from(builtIn)), source);
  try {
    return parseClasses(
      readLinesSync(source, {
        onNote: () =>
          platform.warn(`${source}: not UTF-8, so read as windows-1252; if that is wrong, save it as UTF-8`),
      }),
      source,
    );
  } catch (error) {
    if (!(error instanceof AiredaleError && error.code === 'NOT_FOUND')) throw error;
    throw new AiredaleError('NOT_FOUND', 'no such file; the built-in classes are "en" and "de"', { file: source });
  }
}
