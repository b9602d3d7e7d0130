import { expect, test } from 'vitest';
import { classAt, LETTER } from '../../src/terms/characters.js';
import { foldAccents, normalizeWord } from '../../src/terms/fold.js';

const range = (first, end) => Array.from({ length: end - first }, (_, i) => String.fromCharCode(first + i));

test('the shortcuts for common characters agree with Unicode', () => {
  for (const character of [...range(0x80, 0x500), ...range(0x2010, 0x2060), '€', '™']) {
    expect(classAt(character, 0) === LETTER, character).toBe(/\p{L}/u.test(character));
    if (/\p{Default_Ignorable_Code_Point}/u.test(character)) expect(normalizeWord(`a${character}b`)).toBe('ab');
    if (/\p{Mn}/u.test(character)) expect(foldAccents(`a${character}b`)).toBe('ab');
  }
});
