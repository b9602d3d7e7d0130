import { invalidOption, isRecord, shown, stringList } from '../../common/options.js';
import { parseTagPath, parseWordPath } from '../xpath/parser.js';
import type { Name, Path } from '../xpath/path.js';

/** What to mask in a corpus. */
export interface SelectionOptions {
  /** XPaths to the text or attributes to mask: word forms, and lemmas too. */
  readonly orth: string | readonly string[];
  /** An XPath to each word's part of speech, relative to the word's element or absolute. Without it, every word has the empty tag. */
  readonly pos?: string;
  /** Parts of speech whose words stay as they are. */
  readonly preserve?: readonly string[];
  /** Prefix → namespace, for prefixes in the paths that the document does not declare. */
  readonly namespaces?: Readonly<Record<string, string>>;
}

export const SELECTION_KEYS = ['orth', 'pos', 'preserve', 'namespaces'] as const;

/** A branch of the `expression`th path to words. */
export interface WordPath extends Path {
  readonly expression: number;
}

const overlap = (a: Name, b: Name): boolean => a.local === b.local || a.local === '*' || b.local === '*';

/** Checked options, with their paths parsed. */
export class Selection {
  readonly orth: readonly string[];
  readonly pos?: string;
  readonly preserve: ReadonlySet<string>;
  readonly namespaces: Readonly<Record<string, string>>;
  readonly wordPaths: readonly WordPath[];
  readonly tagPaths: readonly Path[];

  constructor({ orth, pos, preserve = [], namespaces = {} }: SelectionOptions) {
    this.orth = [...new Set(typeof orth === 'string' ? [orth] : stringList('orth', orth))];
    if (this.orth.length === 0) throw invalidOption('orth needs at least one XPath');
    if (pos !== undefined && typeof pos !== 'string') throw invalidOption(`pos must be an XPath, not ${shown(pos)}`);
    if (!isRecord(namespaces) || !Object.values(namespaces).every((uri) => typeof uri === 'string')) {
      throw invalidOption(`namespaces must map prefixes to strings, but is ${shown(namespaces)}`);
    }
    this.pos = pos;
    this.preserve = new Set(stringList('preserve', preserve).map((tag) => tag.trim()));
    if (this.preserve.has('')) throw invalidOption('preserve lists an empty tag');
    if (pos === undefined && this.preserve.size > 0)
      throw invalidOption('preserve names parts of speech, so it needs pos');
    this.namespaces = { ...namespaces };
    this.wordPaths = this.orth.flatMap((text, expression) =>
      parseWordPath(text, namespaces).map((path) => ({ ...path, expression })),
    );
    this.tagPaths = pos === undefined ? [] : parseTagPath(pos, namespaces);
    this.checkPredicates();
  }

  preserves(tag: string): boolean {
    return this.preserve.size > 0 && this.preserve.has(tag);
  }

  toJSON(): SelectionOptions {
    return { orth: this.orth, pos: this.pos, preserve: [...this.preserve], namespaces: this.namespaces };
  }

  /** The paths must select the same places in the masked corpus, or it could not be restored. */
  private checkPredicates(): void {
    const steps = [...this.wordPaths, ...this.tagPaths].flatMap(({ lead, up, down }) => [...lead, ...up, ...down]);
    for (const { target, down, expression } of this.wordPaths) {
      if (typeof target === 'string') continue;
      const owner = down.at(-1)?.name ?? { local: '*' };
      const step = steps.find((it) => overlap(it.name, owner) && it.compared.some((name) => overlap(name, target)));
      if (!step) continue;
      const reason = `a predicate compares an attribute that ${shown(this.orth[expression])} masks`;
      throw invalidOption(`${reason}, so the corpus could not be restored; select by another attribute`);
    }
  }
}
