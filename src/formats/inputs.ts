import type { Stats } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join, normalize, sep } from 'node:path';
import { fileError, systemCode } from '../common/errors.js';
import { formatOfName, isPageFormat } from './detect.js';
import { PassedOver } from './passed-over.js';
import { sourceName, type TextSource } from './text.js';

/** One file or stream to read. */
export interface Input {
  source: TextSource;
  name: string;
  size?: number;
  /** The id of the file, should it be one document. */
  pathId?: string;
  /** For a file found in a folder: what the names of that folder's files promise. */
  folder?: { hasPages: boolean; hasCollections: boolean };
}

export interface Inputs {
  inputs: Input[];
  passedOver: PassedOver;
}

const isBeir = (names: readonly string[]): boolean =>
  names.some((name) => /^corpus\.jsonl(?:\.gz)?$/.test(name)) &&
  names.some((name) => /^(?:queries\.jsonl(?:\.gz)?|qrels)$/.test(name));

/** A dangling or circular link, or a file that went away since its folder was listed. */
function ignoreMissing(error: unknown): undefined {
  if (systemCode(error) === 'ENOENT' || systemCode(error) === 'ELOOP') return undefined;
  throw error;
}

/** Adds the files under `root` in the order of their names, so that every system builds the same index. */
async function listFolder(root: string, ignored: readonly string[], { inputs, passedOver }: Inputs): Promise<void> {
  const folder = { hasPages: false, hasCollections: false };
  const visited = new Set<string>();
  async function visit(path: string, prefix: string): Promise<void> {
    const real = await realpath(path);
    if (ignored.includes(real) || visited.has(real)) return;
    visited.add(real);
    const names = (await readdir(path)).sort();
    const corpus = isBeir(names) ? names.find((name) => /^corpus\.jsonl(?:\.gz)?$/.test(name)) : undefined;
    for (const name of names) {
      const child = join(path, name);
      const isWanted = corpus ? name === corpus : !/^(?:\.|~\$|node_modules$|__MACOSX$)/.test(name);
      const stats: Stats | undefined = isWanted ? await stat(child).catch(ignoreMissing) : undefined;
      if (stats?.isDirectory()) await visit(child, `${prefix}${name}/`);
      else if (stats?.isFile()) {
        const format = formatOfName(name);
        if (isPageFormat(format)) folder.hasPages = true;
        else if (format) folder.hasCollections = true;
        inputs.push({ source: child, name: child, size: stats.size, pathId: prefix + name, folder });
      } else if (isWanted) passedOver.add(child, 'a broken link, or not a regular file');
      else passedOver.add(child, corpus ? 'only the corpus of a BEIR folder is read' : 'hidden, or made by a tool');
    }
  }
  await visit(root, '');
}

/** Opens folders into their files. A path that does not exist fails here, before anything is read. */
export async function listInputs(sources: readonly TextSource[], ignoreFolders: readonly string[]): Promise<Inputs> {
  const found: Inputs = { inputs: [], passedOver: new PassedOver() };
  const ignored = await Promise.all(ignoreFolders.map((folder) => realpath(folder).catch(() => folder)));
  for (const source of sources) {
    const name = sourceName(source);
    if (typeof source !== 'string' || source === '-') {
      found.inputs.push({ source, name, size: source instanceof Uint8Array ? source.length : undefined });
      continue;
    }
    try {
      const stats = await stat(source);
      if (stats.isDirectory()) await listFolder(source, ignored, found);
      else if (!stats.isFile()) found.inputs.push({ source, name });
      else found.inputs.push({ source, name, size: stats.size, pathId: normalize(source).replaceAll(sep, '/') });
    } catch (error) {
      throw fileError(error, (error as NodeJS.ErrnoException).path ?? source);
    }
  }
  return found;
}
