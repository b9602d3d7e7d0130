import { booleanOption, checkKeys, stringList } from '../../common/options.js';
import type { Token, Tokenizer } from '../../terms/stage.js';
import { checkString } from '../files.js';
import type { ReadOptions } from '../input/table.js';
import { packStored, type StoredFields } from '../stored.js';
import { BUILT_IN_ABBREVIATIONS, ownAbbreviations, readAbbreviationFolder } from './abbreviations.js';
import { checkedLanguage, functionWords, languageScores } from './detect.js';
import { Language } from './language.js';
import { Rules } from './rules.js';

export interface TreeTaggerOptions extends ReadOptions {
  /** An ISO 639 code. By default the language of each text is detected. */
  readonly language?: string;
  /** A folder of lists whose file endings are ISO 639 codes, or one list for any language. */
  readonly abbreviations?: string | readonly string[];
  /** Whether `well-known` is three tokens. By default it is in English only. */
  readonly splitHyphens?: boolean;
}

export const TREE_TAGGER_OPTIONS = ['language', 'abbreviations', 'splitHyphens', 'encoding'] as const;

/** The lead, in function words, that a passage needs to count as another language than its document. */
const CLEAR_LEAD = 2;
/** The lead over the first language that any other needs. */
const SLIGHT_LEAD = 0.5;

function languagesFor({ language, abbreviations, encoding }: TreeTaggerOptions): Language[] {
  const given = language === undefined ? undefined : checkedLanguage(language);
  const folder = typeof abbreviations === 'string' ? readAbbreviationFolder(abbreviations, encoding) : undefined;
  const list = folder || abbreviations === undefined ? undefined : stringList('abbreviations', abbreviations);
  const codes = given ? [given] : [...new Set([...BUILT_IN_ABBREVIATIONS.keys(), ...(folder?.keys() ?? [])])];
  return codes.map((code) => {
    const entries = list ?? folder?.get(code);
    const builtIn = entries ? undefined : BUILT_IN_ABBREVIATIONS.get(code);
    return new Language(code, builtIn ?? ownAbbreviations(entries ?? [], code), functionWords(code));
  });
}

/** Splits off punctuation and clitics, and keeps abbreviations, numbers, URLs and addresses whole. */
export class TreeTaggerTokenizer implements Tokenizer {
  readonly name = 'treetagger';
  /** The first is taken for a text that shows no other. */
  private languages: readonly Language[];
  private readonly splitHyphens: boolean | undefined;

  /** @throws `INVALID_OPTION`. */
  constructor(options: TreeTaggerOptions = {}) {
    checkKeys(options, TREE_TAGGER_OPTIONS);
    const { splitHyphens } = options;
    this.splitHyphens = splitHyphens === undefined ? undefined : booleanOption('splitHyphens', splitHyphens, false);
    this.languages = languagesFor(options);
  }

  /** @internal */
  static restore(fields: StoredFields): TreeTaggerTokenizer {
    const splitHyphens = fields.has('splitHyphens') ? fields.boolean('splitHyphens') : undefined;
    const tokenizer = new TreeTaggerTokenizer({ language: 'en', splitHyphens });
    tokenizer.languages = fields.records('languages').map(Language.restore);
    fields.check(tokenizer.languages.length > 0, 'languages');
    return tokenizer;
  }

  /** @internal */
  save(): Uint8Array {
    const languages = this.languages.map((language) => language.stored());
    return packStored(this.name, { languages, splitHyphens: this.splitHyphens ?? null });
  }

  /** The tokens of a text, in order, with their offsets. */
  tokenize(text: string): Token[] {
    return this.tokenizeAs(text, this.languageOf(text));
  }

  /** The ISO 639 code of the language whose rules `tokenize` applies to a text. */
  detectLanguage(text: string): string {
    return this.languageOf(text).code;
  }

  /** @internal */
  tokenizeAs(text: string, language: Language): Token[] {
    return new Rules(language, this.splitHyphens ?? language.code === 'en').tokenize(text);
  }

  /**
   * The language of a text, or of a passage in a document whose language is known.
   * @internal
   */
  languageOf(text: string, document?: Language): Language {
    const { languages } = this;
    checkString('the text', text);
    if (languages.length === 1) return languages[0];
    const scores = languageScores(
      text,
      languages.map((language) => language.functionWords),
    );
    const best = Math.max(...scores);
    if (document && best < 2 * scores[languages.indexOf(document)] + CLEAR_LEAD) return document;
    return best < scores[0] + SLIGHT_LEAD ? languages[0] : languages[scores.indexOf(best)];
  }
}
