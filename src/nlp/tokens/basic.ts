import type { Token, Tokenizer } from '../../terms/stage.js';
import { packStored } from '../stored.js';
import { CHARACTER, piecesOf, tokenAt } from './pieces.js';

const SAME_CLASS = new RegExp(String.raw`\p{L}[\p{L}\p{M}\u00ad\u200c\u200d]*|\p{Nd}+|(${CHARACTER})\1*`, 'gsu');

/** Cuts at white space. */
export class WhitespaceTokenizer implements Tokenizer {
  readonly name = 'whitespace';

  /** The tokens of a text, in order, with their offsets. */
  tokenize(text: string): Token[] {
    return piecesOf(text);
  }

  /** @internal */
  save(): Uint8Array {
    return packStored(this.name, {});
  }
}

/** Cuts between letters, digits and other characters, and between two different others, as OpenNLP's does. */
export class SimpleTokenizer implements Tokenizer {
  readonly name = 'simple';

  /** The tokens of a text, in order, with their offsets. */
  tokenize(text: string): Token[] {
    return piecesOf(text).flatMap((piece) =>
      Array.from(piece.text.matchAll(SAME_CLASS), (match) => tokenAt(match[0], piece.start + match.index)),
    );
  }

  /** @internal */
  save(): Uint8Array {
    return packStored(this.name, {});
  }
}
