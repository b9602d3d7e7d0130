import { AiredaleError, messageOf } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import { ByteWriter, setUint32 } from '../../compression/bytes.js';
import { attributeValue, writeAttributeKey } from '../documents/attribute-values.js';
import { MAX_KEYWORD_BYTES } from '../limits.js';
import { attributeNames, type IndexSettings } from '../settings.js';
import { invalidDocument, valuesAt } from './document-values.js';

/** A batch's attributes: for each document and attribute, a u32 count of values, and each one's u32 size and key. */
export class AttributeKeys {
  out = new ByteWriter();
  readonly names: readonly string[];
  private readonly types: IndexSettings['attributes'];
  private readonly checkSize: () => void;

  /** `checkSize` is called after each key, to refuse a document that has grown too large. */
  constructor(settings: IndexSettings, checkSize: () => void) {
    this.names = attributeNames(settings);
    this.types = settings.attributes;
    this.checkSize = checkSize;
  }

  /** A document that is refused leaves no trace. */
  add(document: Record<string, unknown>): void {
    const { length } = this.out;
    try {
      for (let i = 0; i < this.names.length; i++) this.write(document, this.names[i]);
    } catch (error) {
      this.out.length = length;
      throw error;
    }
  }

  /** Hands over the keys so far. */
  take(): Uint8Array {
    const keys = this.out.view();
    this.out = new ByteWriter();
    return keys;
  }

  private write(document: Record<string, unknown>, name: string): void {
    const { out } = this;
    const type = this.types[name];
    const values = valuesAt(document, name, []).filter((value) => type === 'keyword' || value !== '');
    out.uint32(values.length);
    for (const value of values) {
      out.uint32(0);
      const start = out.length;
      try {
        writeAttributeKey(out, attributeValue(type, value));
      } catch (error) {
        throw invalidDocument(`attribute ${shown(name)}: ${messageOf(error)}`);
      }
      if (out.length - start > MAX_KEYWORD_BYTES) {
        throw new AiredaleError('LIMIT_EXCEEDED', `attribute ${shown(name)} is longer than ${MAX_KEYWORD_BYTES} bytes`);
      }
      this.checkSize();
      setUint32(out.bytes, start - 4, out.length - start);
    }
  }
}
