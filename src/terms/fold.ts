/** Common Chinese characters, kana and Hangul syllables, which neither step changes. */
const UNCHANGING = /^[\u3041-\u3096\u30a1-\u30fa\u4e00-\u9fff\uac00-\ud7a3]+$/;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
/** Marks that readers treat as optional. Those of other scripts, such as Devanagari vowels, spell the word. */
const ACCENTS = /(?<=[\p{sc=Latin}\p{sc=Greek}\p{sc=Arabic}\p{sc=Hebrew}е])\p{Mn}+|\u0640+/gu;
/** The two patterns above are slow to compile, and find nothing in a text that has none of these. */
const MAY_BE_MARK = /[\xad\u0483-\uffff]|[\u0300-\u036f]/;
const PLAIN_FORMS: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ħ: 'h',
  ı: 'i',
  ł: 'l',
  þ: 'th',
  ς: 'σ',
};
const HAS_PLAIN_FORM = new RegExp(`[${Object.keys(PLAIN_FORMS).join('')}]`, 'g');

function isAscii(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 0x7f) return false;
  return true;
}

/** One spelling for each word: compatibility forms composed, lower case, invisible characters gone. */
export function normalizeWord(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  if (UNCHANGING.test(text)) return text;
  return (MAY_BE_MARK.test(text) ? text.replace(INVISIBLE, '') : text)
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('i\u0307', 'i');
}

/** Takes the accents off a normalised word. */
export function foldAccents(word: string): string {
  if (isAscii(word) || UNCHANGING.test(word)) return word;
  const parted = word.normalize('NFD').replace(/(?<=[a-z])[\u0300-\u036f]+(?![\u0300-\uffff])/g, '');
  return (MAY_BE_MARK.test(parted) ? parted.replace(ACCENTS, '') : parted)
    .replace(HAS_PLAIN_FORM, (letter) => PLAIN_FORMS[letter])
    .normalize('NFC');
}
