import { existsSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { LAZY_LIBRARY, loaderOf } from './libraries.mjs';
import { GENERATED, sourcePath } from './sources.mjs';

const ALL_LANGUAGES = `
import allLanguages from '#libraries/languages.cjs';
import { carryLanguages } from '#source/terms/language-files.bundled.ts';
carryLanguages(allLanguages);`;
const NLP_PARTS = `
import { carryEntry } from '#source/platform/carried-entries.ts';
carryEntry('nlp-parts', () => import('#source/nlp/nlp-parts.entry.ts'));`;

/**
 * What a bundle must carry once it has one of these modules, whose calls take any language and return at once.
 * A program that has none of them, as one that only searches, loads the one stemmer that its index names.
 */
const CARRIED = {
  'src/api/indexer.ts': ALL_LANGUAGES,
  'src/cluster/index.ts': ALL_LANGUAGES,
  'src/interchange/index.ts': ALL_LANGUAGES,
  'src/nlp/index.ts': ALL_LANGUAGES + NLP_PARTS,
  'src/terms/index.ts': ALL_LANGUAGES,
};

export const generatedModules = () => ({
  name: 'generated modules',
  resolveId: { filter: { id: /^#built\// }, handler: (name) => resolve(`${name.replace('#built', GENERATED)}.js`) },
});

/** Takes `NAME.KIND.ts` in place of `NAME.ts`, for the first of the kinds of which there is one. */
export const variants = (...kinds) => ({
  name: 'variants',
  resolveId: {
    filter: { id: /^\..*\.js$/ },
    handler: (name, importer) =>
      kinds.map((kind) => resolve(importer, '..', name.replace(/js$/, `${kind}.ts`))).find(existsSync),
  },
});

/** Turns what the build for Node loads by name into imports that a bundler can follow. */
export const forBundlers = (folder) => ({
  name: 'for bundlers',
  resolveId: {
    filter: { id: /^#(source|libraries)\// },
    handler: (name) =>
      name.startsWith('#source') ? resolve(name.replace('#source', 'src')) : { id: name, external: true },
  },
  transform: {
    filter: { id: /\.ts$/ },
    handler(source, id) {
      let added = CARRIED[sourcePath(id)] ?? '';
      const code = source.replace(LAZY_LIBRARY, (_, library) => {
        if (library.startsWith('node:')) return `() => process.getBuiltinModule('${library}')`;
        const loader = `load_${library.replace(/\W/g, '_')}`;
        added += `\nimport ${loader} from '#libraries/${loaderOf(library)}';`;
        return loader;
      });
      return code + added === source ? null : code + added;
    },
  },
  renderChunk: (code, { fileName }) =>
    code.replaceAll('#libraries', posix.relative(posix.dirname(`${folder}/${fileName}`), 'dist/libraries')),
});
