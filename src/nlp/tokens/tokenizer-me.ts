import { LRUCache } from 'lru-cache';
import { checkKeys, stringList } from '../../common/options.js';
import { sourceName, type TextSource } from '../../formats/text.js';
import type { Token, Tokenizer } from '../../terms/stage.js';
import { replaceFile } from '../files.js';
import { readSplitText } from '../input/split-text.js';
import type { ReadOptions } from '../input/table.js';
import { MaxentModel } from '../maxent/model.js';
import { TRAINING_OPTIONS, type TrainingOptions, trainingSettings } from '../maxent/trainer.js';
import { loadStored, packStored, type StoredFields } from '../stored.js';
import { piecesOf } from './pieces.js';
import { followerOf, Piece } from './split-features.js';
import { CUT, JOIN, SplitTraining } from './split-training.js';

export interface ScoredToken extends Token {
  /** That the token is not cut inside, and is cut at its end. */
  readonly probability: number;
}

const KIND = 'tokenizer-me';
const OUTCOMES = [JOIN, CUT];
const CACHED_CHARACTERS = 1 << 19;

/** A tokenizer that learns from examples where to cut the text between spaces. */
export class TokenizerME implements Tokenizer {
  readonly name = KIND;
  /** The tokens of the pieces met last, since most pieces of a text are repeats. */
  private readonly cache = new LRUCache<string, ScoredToken[]>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (_, key) => key.length,
  });

  private constructor(private readonly model: MaxentModel) {}

  /** Learns from sentences with `<SPLIT>` marks, or from a file of such lines or of CoNLL-U. */
  static async train(
    data: TextSource | readonly string[],
    options: TrainingOptions & ReadOptions = {},
  ): Promise<TokenizerME> {
    checkKeys(options, [...TRAINING_OPTIONS, 'encoding']);
    const settings = trainingSettings(options);
    const training = new SplitTraining();
    const source = data as TextSource;
    const sentences = Array.isArray(data) ? stringList('the sentences', data) : readSplitText(source, options);
    for await (const sentence of sentences) training.add(sentence);
    return new TokenizerME(await training.train(settings, sourceName(source)));
  }

  /** Opens a model, given its path or its bytes. */
  static async load(model: string | Uint8Array): Promise<TokenizerME> {
    return TokenizerME.restore(await loadStored(model, KIND));
  }

  /** @internal */
  static restore(fields: StoredFields): TokenizerME {
    return new TokenizerME(MaxentModel.restore(fields.record('splits'), OUTCOMES.length));
  }

  /** @internal */
  save(): Uint8Array {
    return packStored(KIND, { splits: this.model.stored() });
  }

  /**
   * Writes the model to a file.
   * @throws `IO`.
   */
  saveTo(path: string): Promise<void> {
    return replaceFile(path, this.save());
  }

  /** The tokens of a text, in order, with their offsets. */
  tokenize(text: string): ScoredToken[] {
    const pieces = piecesOf(text);
    return pieces.flatMap((piece, at) => {
      const follower = followerOf(piece.text, pieces[at + 1]?.text);
      const key = `${follower} ${piece.text}`;
      let tokens = this.cache.get(key);
      if (!tokens) {
        // Cut from the key, since a slice of the text would keep all the text alive in the cache.
        tokens = this.cut(key.slice(follower.length + 1), follower);
        this.cache.set(key, tokens);
      }
      return tokens.map((token) => ({ ...token, start: piece.start + token.start, end: piece.start + token.end }));
    });
  }

  private cut(text: string, follower: string): ScoredToken[] {
    const piece = new Piece(text, follower);
    const tokens: ScoredToken[] = [];
    let start = 0;
    let probability = 1;
    for (let place = 1; place < piece.offsets.length; place++) {
      const [join, cut] = this.model.probabilities(piece.features(place), OUTCOMES);
      probability *= Math.max(join, cut);
      if (join >= cut) continue;
      const end = piece.offsets[place];
      tokens.push({ text: text.slice(start, end), start, end, probability });
      [start, probability] = [end, 1];
    }
    tokens.push({ text: text.slice(start), start, end: text.length, probability });
    return tokens;
  }
}
