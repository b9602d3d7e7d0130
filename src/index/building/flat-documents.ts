// Most documents are flat and have the same keys as the one before, so which keys are text, and in what order, is
// worked out once for each list of keys.
import { MAX_FIELDS } from '../limits.js';
import { type FieldText, type TextSettings, textsOf } from './document-values.js';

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

  /** What `textsOf` gives, or undefined unless this is a plain object of strings, finite numbers, booleans and nulls. */
  textsOf(document: Record<string, unknown>, idKey: string | undefined): FieldText[] | undefined {
    if (Object.getPrototypeOf(document) !== Object.prototype) return undefined;
    const keys = this.settings.fields ? Object.getOwnPropertyNames(document) : Object.keys(document);
    for (let i = 0; i < keys.length; i++) {
      const value = document[keys[i]];
      if (typeof value !== 'string' && typeof value !== 'boolean' && value !== null && !Number.isFinite(value))
        return undefined;
    }
    const fields = this.shapeOf(keys, idKey)?.fields;
    if (!fields) return undefined;
    const texts: FieldText[] = [];
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i];
      const value = document[field];
      if (typeof value === 'string') texts.push({ field, text: value });
      else if (typeof value === 'number' && this.takesNumbers) texts.push({ field, text: String(value) });
    }
    return texts;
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
