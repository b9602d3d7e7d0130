import { expect } from 'vitest';

/** What programs/shop.js finds. */
export const FOUND = {
  documents: 20_003,
  added: 0,
  best: ['878', '2139', '3400'].map((id) => [id, expect.any(Number)]),
  fromFiles: 2,
  fromPool: 'kettle',
  terms: ['cheval'],
  isTyped: true,
};
