// Boundaries between characters as people see them: an emoji with its skin tone, a letter with its marks, a flag.

/** Common letters and signs. No two of them ever make one character. */
const PLAIN = /[\t\n -\u02ff\u0370-\u0482\u3041-\u3096\u30a1-\u30fa\u4e00-\u9fff]/;
/** How far to look for such a one, to keep the text that is segmented short. */
const MAX_CONTEXT = 1024;

let segmenter: Intl.Segmenter | undefined;

/** The start and the end of the character that `at` would cut, or `at` twice if it cuts none. */
export function characterAround(text: string, at: number): [start: number, end: number] {
  if (at <= 0 || at >= text.length || (PLAIN.test(text[at - 1]) && PLAIN.test(text[at]))) return [at, at];
  let [from, to] = [at - 1, at + 1];
  while (from > 0 && !PLAIN.test(text[from]) && at - from < MAX_CONTEXT) from--;
  while (to < text.length && !PLAIN.test(text[to - 1]) && to - at < MAX_CONTEXT) to++;
  if (from > 0 && (text.codePointAt(from - 1) ?? 0) > 0xffff) from--;
  segmenter ??= new Intl.Segmenter();
  const { index, segment } = segmenter.segment(text.slice(from, to + 1)).containing(at - from) as Intl.SegmentData;
  return from + index === at ? [at, at] : [from + index, from + index + segment.length];
}
