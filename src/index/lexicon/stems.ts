// The app preset indexes words as they are written, and this table finds a word's other forms. A key is a stem, a zero
// byte and a term that has the stem; there are no values. A term is not listed under a stem that is its own word.
import { readTrailer } from '../table/arrays.js';
import type { Opener } from '../table/segment-files.js';
import { Table } from '../table/table.js';

export const openStems: Opener<Table> = (segment) =>
  new Table(segment.file('stems'), readTrailer(segment.file('stems'))[0]);
