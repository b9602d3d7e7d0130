import { extensionOf } from './detect.js';

const MAX_NAMES_SHOWN = 10;
const KINDS: readonly (readonly [RegExp, string])[] = [
  [/^pdf$/, 'PDF is not read; extract the text first'],
  [/^(?:docx?|xlsx?|pptx?|od[tsp]|rtf|epub)$/, 'Office files and e-books are not read; save them as text or CSV'],
  [/^(?:zip|tar|tgz|bz2|xz|zst|7z|rar)$/, 'archives are not read; unpack them first'],
  [/^(?:png|jpe?g|gif|svg|webp|ico|bmp|tiff?|mp[34]|wav|webm)$/, 'pictures, sound and video are not read'],
  [/^xml$/, 'XML data is not read; convert it to JSON or CSV'],
];

export const TOO_MANY_PROPERTIES = 'the JSON has too many different properties to be a document';

/** Why a file in a folder is not read, if its extension tells. */
export function whyUnread(name: string, isBinary: boolean): string | undefined {
  const extension = extensionOf(name);
  if (extension === '' && !isBinary) return 'text without an extension is not read among collections';
  return KINDS.find(([extensions]) => extensions.test(extension))?.[1];
}

/** The files of folders that were not read, counted by reason. */
export class PassedOver {
  private readonly byReason = new Map<string, { count: number; names: string[] }>();

  add(name: string, reason: string): void {
    const files = this.byReason.get(reason) ?? { count: 0, names: [] };
    this.byReason.set(reason, files);
    if (++files.count <= MAX_NAMES_SHOWN) files.names.push(name);
  }

  notes(): string[] {
    return [...this.byReason].map(
      ([reason, { count, names }]) =>
        `passed over (${count}): ${names.join(', ')}${count > names.length ? ', …' : ''}: ${reason}`,
    );
  }
}
