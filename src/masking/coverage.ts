import { AiredaleError } from '../common/errors.js';
import { shown } from '../common/options.js';
import type { Selection } from './words/selection.js';
import type { ParsedSource } from './words/value-source.js';

/** Makes sure that the paths find something, so that a slip in one cannot let a corpus out unmasked. */
export class Coverage {
  private readonly unmatched: Set<number>;
  private hasTags = false;

  constructor(private readonly selection: Selection) {
    this.unmatched = new Set(selection.orth.keys());
  }

  /** Each file must have something to mask. */
  addFile({ found: { matchCounts, taggedValues }, file }: ParsedSource): void {
    if (matchCounts.every((count) => count === 0)) throw this.matchesNothing(this.selection.orth.join(' | '), file);
    for (const [expression, count] of matchCounts.entries()) if (count > 0) this.unmatched.delete(expression);
    this.hasTags ||= taggedValues > 0;
  }

  /** Each path must have matched in some file. */
  check(files: readonly { path: string }[]): void {
    const file = files.length === 1 ? files[0].path : undefined;
    for (const expression of this.unmatched) throw this.matchesNothing(this.selection.orth[expression], file);
    if (this.hasTags || this.selection.pos === undefined) return;
    const reason = `the XPath ${shown(this.selection.pos)} matches nothing that could be a word's part of speech`;
    throw new AiredaleError('INVALID_INPUT', `${reason}; a relative path starts at the word's element`, { file });
  }

  private matchesNothing(path: string, file: string | undefined): AiredaleError {
    const hint = /\w:[\w*]/.test(path) ? '; bind its prefix with --namespace, or leave the prefix out' : '';
    return new AiredaleError('INVALID_INPUT', `the XPath ${shown(path)} matches nothing that has text${hint}`, {
      file,
    });
  }
}
