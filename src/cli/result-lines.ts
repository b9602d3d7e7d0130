import { printable } from '../common/escape.js';
import { findIdKey } from '../formats/document-id.js';
import { textsOf } from '../index/building/document-values.js';
import type { Hit, SearchResult, Snippet } from '../search/types.js';

const PREVIEW_CHARACTERS = 80;

const oneLine = (text: string): string => printable(text.replace(/\s+/g, ' ').trim());

/** The snippet, the title, or else the start of the document's text. */
function preview({ snippet, document }: Hit): string {
  if (snippet) return oneLine(snippet.text);
  const texts = document
    ? textsOf(document, findIdKey(document), { attributes: {} }).filter(({ text }) => /\S/.test(text))
    : [];
  const longest = texts.reduce((best, { text }) => (text.length > best.length ? text : best), '');
  const text = texts.find(({ field }) => field?.toLowerCase() === 'title')?.text ?? longest;
  const characters = [...oneLine(text.slice(0, PREVIEW_CHARACTERS * 4))];
  return characters.slice(0, PREVIEW_CHARACTERS).join('') + (characters.length > PREVIEW_CHARACTERS ? '…' : '');
}

/** A snippet's text with each match in square brackets. */
function bracketed({ text, start, matches }: Snippet): string {
  const cuts = [0, ...matches.flatMap((match) => [match.start - start, match.end - start])];
  return cuts.map((at, i) => (i % 2 === 0 ? text.slice(at, cuts[i + 1]) : `[${text.slice(at, cuts[i + 1])}]`)).join('');
}

/** A line for each hit (rank, id, score, preview; tabs between), then the facets. */
export function* resultLines({ hits, facets = {} }: SearchResult, offset: number): Iterable<string> {
  for (const [i, hit] of hits.entries()) {
    yield [offset + i + 1, printable(hit.id), hit.score.toFixed(4), preview(hit)].join('\t').trimEnd();
    for (const [field, snippet] of Object.entries(hit.highlights ?? {}))
      if (snippet) yield `\t${printable(field)}\t${oneLine(bracketed(snippet))}`;
    for (const { term, score, frequency, documentFrequency, weight } of hit.explanation ?? []) {
      yield `\t${printable(term)}\t${score.toFixed(4)}\ttf ${frequency}, df ${documentFrequency}, weight ${+weight.toFixed(4)}`;
    }
  }
  for (const [name, counts] of Object.entries(facets)) {
    for (const { from = '', to = '', value = `${from}..${to}`, count } of counts)
      yield `${printable(name)}\t${printable(String(value))}\t${count}`;
  }
}

/** What the search did besides finding hits. */
export function* resultNotes({
  hits,
  total,
  ignored,
  truncated,
  expanded,
  facetStats = {},
}: SearchResult): Iterable<string> {
  if (ignored.length > 0) yield `Ignored: ${ignored.join(' ')}`;
  if (truncated) yield `Only the most frequent matches were used for: ${truncated.join(' ')}`;
  if (expanded) yield `Expanded to: ${expanded.map(({ term, weight }) => `${term}^${+weight.toFixed(3)}`).join(' ')}`;
  for (const [name, { min, max }] of Object.entries(facetStats)) yield `${name} runs from ${min} to ${max}`;
  if (total !== undefined) yield `${total} in all`;
  else if (hits.length === 0) yield 'No hits';
}
