import { spend } from '../../common/work.js';
import type { AnalyzedWord, TermPipeline } from '../../terms/pipeline.js';
import { MAX_CLAUSES } from '../limits.js';
import { checkClauseCount } from './clause.js';
import { isWhole } from './words.js';

/**
 * The words of a text that may have more of them than a query may have clauses. Past that many, a word that has come
 * before is left out, and counted in `repeats` under its first occurrence. The last word stays, as it may be a prefix.
 * The app preset, which never joins repeats, refuses such a text.
 */
export function analyzeLongText(
  pipeline: TermPipeline,
  text: string,
  repeats: Map<AnalyzedWord, number>,
): AnalyzedWord[] {
  const words: AnalyzedWord[] = [];
  const firsts = new Map<string, AnalyzedWord>();
  let [held, kept]: [AnalyzedWord | undefined, number] = [undefined, 0];
  pipeline.visit(text, 'query', (next) => {
    spend();
    const word = held;
    held = next;
    if (!word) return;
    const first = firsts.get(word.word);
    if (first && kept > MAX_CLAUSES) return void repeats.set(first, (repeats.get(first) ?? 0) + 1);
    if (!first) firsts.set(word.word, word);
    words.push(word);
    if (isWhole(word) && word.terms.length > 0) kept++;
    if (pipeline.preset === 'app') checkClauseCount(kept);
  });
  return held ? [...words, held] : words;
}
