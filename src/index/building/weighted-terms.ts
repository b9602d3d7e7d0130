// Under the sparse preset a document is term → weight. A weight becomes the term's frequency, by repeating the term,
// so that batches, postings and CIFF need nothing of their own, and a batch's size still bounds its memory.
import { AiredaleError } from '../../common/errors.js';
import { isMapping, kindOf, shown } from '../../common/options.js';
import { MAX_TOKEN_LENGTH } from '../../terms/tokenizers.js';
import { spellTerm } from '../../terms/verbatim.js';
import { LONE_SURROGATE } from '../documents/document-codec.js';
import { MAX_DOCUMENT_BYTES, MAX_TERM_WEIGHT } from '../limits.js';
import type { IndexSettings } from '../settings.js';
import { type FieldText, invalidDocument, valuesAt } from './document-values.js';

/** Where Anserini's collections have their weights. */
const DEFAULT_FIELDS = ['vector'];

function frequencyOf(term: string, weight: unknown, scale: number | undefined): number {
  const refuse = (reason: string): Error =>
    invalidDocument(`the weight of ${shown(term)}, ${shown(weight)}, ${reason}`);
  if (typeof weight !== 'number' || !(weight >= 0)) throw refuse('is not a number from 0 up');
  if (scale === undefined && !Number.isInteger(weight))
    throw refuse('is not whole; make the index with the option weightScale (--weight-scale), such as 100');
  const frequency = Math.round(weight * (scale ?? 1));
  if (frequency <= MAX_TERM_WEIGHT) return frequency;
  throw new AiredaleError(
    'LIMIT_EXCEEDED',
    `the weight of ${shown(term)} comes to ${frequency}; the limit is ${MAX_TERM_WEIGHT}`,
  );
}

function textOf(weights: unknown, field: string, scale: number | undefined): string {
  if (typeof weights === 'string') return weights;
  const isMap = kindOf(weights) === 'Map';
  if (!isMap && !isMapping(weights))
    throw invalidDocument(`${shown(field)} must map terms to weights, not be ${shown(weights)}`);
  let text = '';
  for (const [term, weight] of isMap ? (weights as Map<unknown, unknown>) : Object.entries(weights as object)) {
    if (typeof term !== 'string' || term === '' || term.length > MAX_TOKEN_LENGTH || LONE_SURROGATE.test(term))
      throw invalidDocument(`a term must be text of 1 to ${MAX_TOKEN_LENGTH} characters, not ${shown(term)}`);
    text += `${spellTerm(term)} `.repeat(frequencyOf(term, weight, scale));
    if (text.length > MAX_DOCUMENT_BYTES)
      throw new AiredaleError(
        'LIMIT_EXCEEDED',
        `with each term as often as its weight, it is longer than ${MAX_DOCUMENT_BYTES} bytes`,
      );
  }
  return text;
}

/** The document's vectors as texts. A string in their place is taken as terms parted by white space. */
export function weightedTexts(document: Record<string, unknown>, { fields, weightScale }: IndexSettings): FieldText[] {
  const texts = (fields ?? DEFAULT_FIELDS).flatMap((field) =>
    valuesAt(document, field, []).map((weights) => ({ field, text: textOf(weights, field, weightScale) })),
  );
  if (texts.length > 0 || fields) return texts;
  throw invalidDocument(
    'it has no "vector" of terms and weights; name another property with the option fields (--fields)',
  );
}
