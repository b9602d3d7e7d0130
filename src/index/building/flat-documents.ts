// Most documents are flat and have the same keys as the one before, so which keys are text, and in what order, is
// worked out once for each list of keys.
import { LONG_TEXT } from '../documents/parted-document.js';
import { MAX_FIELDS } from '../limits.js';
import { type TextSettings, textsOf } from './document-values.js';

/** Documents of yet other shapes are left to `textsOf`. */
const MAX_SHAPES = 16;

interface Shape {
  readonly keys: readonly string[];
  readonly idKey: string | undefined;
  /** The keys that hold text, in the order of the text. */
  readonly fields: readonly string[];
}

export class FlatDocuments {
  private readonly settings: TextSettings;
  private readonly takesNumbers: boolean;
  private readonly shapes: Shape[] = [];

  constructor(settings: TextSettings) {
    this.settings = settings;
    this.takesNumbers = settings.preset === 'app' || settings.fields !== undefined;
  }

  /**
   * The keys that may hold text, in the order of `textsOf`. Undefined unless this is a short, plain object of strings,
   * finite numbers, booleans and nulls.
   */
  fieldsOf(document: Record<string, unknown>, idKey: string | undefined): readonly string[] | undefined {
    if (Object.getPrototypeOf(document) !== Object.prototype) return undefined;
    const keys = this.settings.fields ? Object.getOwnPropertyNames(document) : Object.keys(document);
    let characters = 0;
    for (let i = 0; i < keys.length; i++) {
      const value = document[keys[i]];
      if (typeof value === 'string') characters += value.length;
      else if (typeof value !== 'boolean' && value !== null && !Number.isFinite(value)) return undefined;
    }
    return characters < LONG_TEXT ? this.shapeOf(keys, idKey)?.fields : undefined;
  }

  /** For a value that is not a string. */
  textOf(value: unknown): string | undefined {
    return typeof value === 'number' && this.takesNumbers ? String(value) : undefined;
  }

  private shapeOf(keys: readonly string[], idKey: string | undefined): Shape | undefined {
    const { shapes, settings } = this;
    for (let i = 0; i < shapes.length; i++) {
      const known = shapes[i].keys;
      let same = 0;
      while (same < keys.length && known[same] === keys[same]) same++;
      if (same === keys.length && same === known.length && shapes[i].idKey === idKey) return shapes[i];
    }
    if (shapes.length === MAX_SHAPES || keys.length > MAX_FIELDS) return undefined;
    const sample = Object.fromEntries(keys.map((key) => [key, key]));
    shapes.push({ keys, idKey, fields: textsOf(sample, idKey, settings).map(({ text }) => text) });
    return shapes.at(-1);
  }
}
