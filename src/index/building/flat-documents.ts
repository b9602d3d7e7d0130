// Most documents are short and flat, and have the same keys as the one before. A run of such documents goes into a batch
// as one JSON list, which is also their stored form, and the kernel finds their ids and texts in it. So JavaScript does
// little for each, which counts most in a small index: that is built before V8 has optimised anything.
import { LONG_TEXT } from '../documents/parted-document.js';
import { MAX_FIELDS } from '../limits.js';
import { idText, NOT_SPACE, type TextSettings, textsOf } from './document-values.js';

/** Documents of yet other shapes are left to `textsOf`. */
const MAX_SHAPES = 16;
/** Stands for the JSON around a value, and for a value that is not a string. */
const CHARACTERS_PER_VALUE = 8;

export interface Shape {
  readonly keys: readonly string[];
  readonly idKey: string;
  /** The keys that may hold text, in the order of `textsOf`. */
  readonly fields: readonly string[];
  /** About what a document's JSON takes beside its strings. */
  readonly characters: number;
  /** For each key, whether it is a field that has no number in the batch yet, so that a run cannot have text in it. */
  readonly isUnnumbered: readonly boolean[];
  /** What a run of this shape tells the kernel. */
  readonly head: Uint8Array;
}

export class FlatDocuments {
  private readonly settings: TextSettings;
  private readonly takesNumbers: boolean;
  /** The batch's number for each field that it has had text in. */
  private readonly numbers: ReadonlyMap<string, number>;
  private shapes: Shape[] = [];

  constructor(settings: TextSettings, numbers: ReadonlyMap<string, number>) {
    this.settings = settings;
    this.numbers = numbers;
    this.takesNumbers = settings.preset === 'app' || settings.fields !== undefined;
  }

  /** Call when the batch's fields have changed. */
  forgetShapes(): void {
    this.shapes = [];
  }

  /** Undefined for a document that is plainly not flat, or has one shape too many. */
  shapeOf(document: Record<string, unknown>, idKey: string): Shape | undefined {
    const { shapes } = this;
    const keys = Object.keys(document);
    for (let i = 0; i < shapes.length; i++) {
      const known = shapes[i].keys;
      let same = 0;
      while (same < keys.length && known[same] === keys[same]) same++;
      if (same === keys.length && same === known.length && shapes[i].idKey === idKey) return shapes[i];
    }
    if (shapes.length === MAX_SHAPES || keys.length > MAX_FIELDS || !keys.includes(idKey)) return undefined;
    if (keys.some((key) => typeof document[key] === 'object' && document[key] !== null)) return undefined;
    shapes.push(this.newShape(keys, idKey));
    return shapes.at(-1);
  }

  /** The documents from `start` on, for as long as they have the shape and a valid id, until they pass `characters`. */
  runOf(shape: Shape, documents: readonly unknown[], start: number, characters: number): Record<string, unknown>[] {
    let end = start;
    try {
      for (let left = characters; left >= 0 && end < documents.length; end++) {
        const length = this.measure(documents[end], shape);
        if (length === 0) break;
        idText((documents[end] as Record<string, unknown>)[shape.idKey]);
        left -= length;
      }
    } catch {
      // The document is refused when it comes first.
    }
    return documents.slice(start, end) as Record<string, unknown>[];
  }

  /** Whether a document of a run has any text. */
  hasText(document: Record<string, unknown>, { fields }: Shape): boolean {
    for (let i = 0; i < fields.length; i++) {
      const value = document[fields[i]];
      if (typeof value === 'string' ? NOT_SPACE.test(value) : typeof value === 'number' && this.takesNumbers)
        return true;
    }
    return false;
  }

  /**
   * About how long a document's JSON is. 0 unless it is a short, plain object of this shape, whose values are strings,
   * finite numbers, booleans and nulls.
   */
  private measure(candidate: unknown, { keys, isUnnumbered, characters }: Shape): number {
    if (!candidate || Object.getPrototypeOf(candidate) !== Object.prototype) return 0;
    const document = candidate as Record<string, unknown>;
    let length = characters;
    let i = 0;
    for (const key in document) {
      const value = document[key];
      if (key !== keys[i]) return 0;
      if (typeof value === 'string' && !isUnnumbered[i]) length += value.length;
      else if (value !== null && typeof value !== 'boolean') {
        if (!Number.isFinite(value) || (isUnnumbered[i] && this.takesNumbers)) return 0;
      }
      i++;
    }
    // A declared field counts even where it is not enumerable, and JSON would leave it out.
    if (this.settings.fields && Object.getOwnPropertyNames(document).length > i) return 0;
    return i === keys.length && length < LONG_TEXT && document.toJSON === undefined ? length : 0;
  }

  private newShape(keys: readonly string[], idKey: string): Shape {
    const { numbers } = this;
    const sample = Object.fromEntries(keys.map((key) => [key, key]));
    const fields = textsOf(sample, idKey, this.settings).map(({ text }) => text);
    const texts = fields.flatMap((field) => (numbers.has(field) ? [keys.indexOf(field), numbers.get(field) ?? 0] : []));
    const head = Uint32Array.from([
      keys.length,
      keys.indexOf(idKey),
      Number(this.takesNumbers),
      texts.length / 2,
      ...texts,
    ]);
    return {
      keys,
      idKey,
      fields,
      characters: keys.join('').length + keys.length * CHARACTERS_PER_VALUE,
      isUnnumbered: keys.map((key) => !numbers.has(key) && fields.includes(key)),
      head: new Uint8Array(head.buffer),
    };
  }
}
