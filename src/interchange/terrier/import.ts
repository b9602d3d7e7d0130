import { AiredaleError } from '../../common/errors.js';
import { checkKeys, invalidOption, shown } from '../../common/options.js';
import { importIndex } from '../../index/import.js';
import { tuningOf } from '../../index/writer/tuning.js';
import { Pacer } from '../../platform/pacer.js';
import { blamedOn, givenOptions, IMPORT_OPTIONS, type ImportOptions, type TransferSummary } from '../options.js';
import { openDocuments } from './documents.js';
import { TerrierFiles } from './files.js';
import { readLayout } from './layout.js';
import { readPipeline } from './pipeline.js';
import { openTerms } from './terms.js';

/** In the pacer's units. */
const DOCUMENT_WORK = 1000;
const POSTING_WORK = 30;
/** What Terrier's two tokenizers can yield. The index does not record which it had. */
const ENGLISH_TERM = /^[a-z0-9]{0,20}$/;
const UTF_TERM = /^[\p{L}\p{Nd}\p{Mn}\p{Mc}]{0,20}$/u;

/** A term that only UTFTokeniser can have made. */
function utfTermOf(terms: Iterable<{ term: string }>): string | undefined {
  for (const { term } of terms) if (/\P{ASCII}/u.test(term) && UTF_TERM.test(term)) return term;
  return undefined;
}

async function copyIndex(files: TerrierFiles, path: string, options: ImportOptions): Promise<TransferSummary> {
  const { properties } = files;
  const { warn } = tuningOf(options);
  const layout = readLayout(properties);
  if (options.positions && !layout.positions) throw new AiredaleError('UNSUPPORTED', 'the index has no positions');
  if (layout.blocks && !layout.positions)
    warn("the index's blocks span several words, so it is imported without positions");
  const [documents, terms] = [openDocuments(files, layout), openTerms(files, layout)];
  const fields = layout.fields.length > 0 ? layout.fields : undefined;
  const mayChoose =
    !options.tokenizer && options.utfTokens === undefined && (options.preset ?? 'terrier') === 'terrier';
  const utfTerm = mayChoose ? utfTermOf(openTerms(files, layout)) : undefined;
  if (utfTerm) warn(`terms such as ${shown(utfTerm)} show Terrier's UTFTokeniser, so queries are split as it does`);
  const pipeline = readPipeline(
    properties,
    warn,
    mayChoose ? (utfTerm ? true : undefined) : options.utfTokens === true,
  );
  const settings = { ...pipeline, fields, positions: layout.positions, ...givenOptions(options) };

  const foreign = { count: 0, example: '' };
  await importIndex(path, settings, async (sink) => {
    const pacer = new Pacer();
    let tokens = 0;
    for (const document of documents) {
      sink.addDocument(document);
      tokens += document.length;
      if (pacer.due(DOCUMENT_WORK)) await pacer.rest();
    }
    const stated = properties.count('num.Tokens', tokens);
    if (tokens !== stated)
      warn(`the documents have ${tokens} tokens, not num.Tokens' ${stated}: scores will differ from Terrier's`);
    for (const { term, documentFrequency, postings } of terms) {
      sink.addTerm(term, postings);
      if (!(settings.utfTokens ? UTF_TERM : ENGLISH_TERM).test(term) && foreign.count++ === 0) foreign.example = term;
      if (pacer.due(documentFrequency * POSTING_WORK)) await pacer.rest();
    }
  });
  if (foreign.count > 0 && !options.tokenizer) {
    warn(
      `queries are split as by Terrier's ${settings.utfTokens ? 'UTF' : 'English'}Tokeniser, which cannot yield ${foreign.count} of the terms, such as ` +
        `${shown(foreign.example)}; to reach them, import with the option tokenizer`,
    );
  }
  return { documents: properties.count('num.Documents'), terms: properties.count('num.Terms') };
}

/** Makes an index in the folder `path` from a Terrier 5 index, given as its folder or its properties file. */
export async function importTerrier(
  source: string,
  path: string,
  options: ImportOptions = {},
): Promise<TransferSummary> {
  checkKeys(options, IMPORT_OPTIONS);
  if (typeof source !== 'string') throw invalidOption(`expected the path of a Terrier index, not ${shown(source)}`);
  const files = new TerrierFiles(source);
  try {
    return await copyIndex(files, path, options);
  } catch (error) {
    throw blamedOn(source, error);
  } finally {
    files.close();
  }
}
