// Writes dist/libraries/. Only a literal `require` is both synchronous and lazy, and followed by every bundler, so
// each library that the source loads at its first use gets a CommonJS file with one.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'rolldown';
import { minifySync } from 'rolldown/utils';
import { cached, GENERATED, sources, write } from './sources.mjs';

const FOLDER = 'dist/libraries';
export const LAZY_LIBRARY = /(?:platform\.lazyLibrary|lazyRequire)<.*>\('([^']+)'\)/g;
/** An ES bundle cannot `require` Node's modules, as the usual builds of these do. */
const SELF_CONTAINED = {
  msgpackr: 'msgpackr/index-no-eval',
  'msgpackr/unpack': 'msgpackr/unpack-no-eval',
  'iconv-lite': './vendor/iconv-lite.cjs',
};
/** The packages of which dist/ holds code. */
const BUILT_IN = ['@noble/hashes', 'eventemitter3', 'iconv-lite', 'p-queue', 'p-timeout', 'safer-buffer'];
const SNOWBALL_NOTICE =
  '/*! From snowball-stemmers by Oleg Mazko (ISC licence), a port of Snowball by Martin Porter and Richard Boulton ' +
  '(BSD licence). */';

export const loaderOf = (library) => `${library.replace(/\W+/g, '-')}.cjs`;
const requireOf = (name) => `() => require('${name}')`;

/** Cuts snowball-stemmers, which is one file, into a file for each language and one for what they share. */
function splitSnowball(folder) {
  const text = readFileSync('node_modules/snowball-stemmers/snowball-stemmers.js', 'utf8');
  const body = text.slice(
    text.indexOf('    function _possibleConstructorReturn'),
    text.indexOf('    function newStemmer'),
  );
  const [shared, ...stemmers] = body.split(/^(?= {4}var [a-z]+Stemmer = )/m);
  const names = `{ ${[...shared.matchAll(/^ {4}(?:var|function) (\w+)/gm)].map((match) => match[1])} }`;
  const save = (name, code) =>
    write(`${folder}/${name}.cjs`, `${SNOWBALL_NOTICE}\n${minifySync('a.cjs', `'use strict';${code}`).code}\n`);
  save('shared', `${text.slice(0, text.indexOf('\n'))}\n${shared}\nmodule.exports = ${names};`);
  for (const code of stemmers) {
    const language = /var ([a-z]+)Stemmer/.exec(code)[1];
    const exported = `module.exports = () => new ${language}Stemmer();`;
    save(language, `const ${names} = require('./shared.cjs');\n${code}\n${exported}`);
  }
}

const buildIconv = (folder) =>
  build({
    input: 'node_modules/iconv-lite/lib/index.js',
    platform: 'node',
    plugins: [
      {
        name: 'built-in modules',
        transform: (code) =>
          code.replace(/require(\(["'](?:buffer|stream|string_decoder)["']\))/g, 'process.getBuiltinModule$1'),
      },
    ],
    output: { file: `${folder}/iconv-lite.cjs`, format: 'cjs', minify: true },
  });

function licenceOf(name) {
  const file = readdirSync(`node_modules/${name}`).find((found) => /^licen[cs]e/i.test(found));
  return `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`;
}

async function copyCached(name, library, fill) {
  const inputs = ['scripts/build/libraries.mjs', `node_modules/${library}/package.json`];
  cpSync(await cached(name, inputs, fill), `${FOLDER}/${name}`, { recursive: true });
}

/** `scripts` are the entries that the build for Node loads by their paths. */
export async function buildLibraries(scripts) {
  await copyCached('stemmers', 'snowball-stemmers', splitSnowball);
  await copyCached('vendor', 'iconv-lite', buildIconv);
  write(`${FOLDER}/LICENSES.txt`, BUILT_IN.map(licenceOf).join('\n\n'));

  const named = (path) => [...readFileSync(path, 'utf8').matchAll(LAZY_LIBRARY)].map((match) => match[1]);
  const found = new Set(sources.filter((path) => path.endsWith('.ts')).flatMap(named));
  const libraries = [...found].filter((name) => !name.startsWith('node:'));
  for (const name of libraries) {
    const loader = `() => (library ??= require('${SELF_CONTAINED[name] ?? name}'))`;
    write(`${FOLDER}/${loaderOf(name)}`, `let library;\nmodule.exports = ${loader};\n`);
  }

  const languages = readdirSync(`${FOLDER}/stemmers`)
    .map((file) => basename(file, '.cjs'))
    .filter((name) => name !== 'shared');
  const table = (loader) => `{\n${languages.map((name) => `  ${name}: ${loader(name)},\n`).join('')}}`;
  const stemmers = table((name) => requireOf(`./stemmers/${name}.cjs`));
  write(
    `${FOLDER}/languages.cjs`,
    `module.exports = { stopLists: ${requireOf('stopword')}, stemmers: ${stemmers} };\n`,
  );
  write(`${GENERATED}/stemmer-names.js`, `export default ${JSON.stringify(languages)};\n`);
  write(
    `${GENERATED}/stemmer-imports.js`,
    `export default ${table((name) => `() => import('#libraries/stemmers/${name}.cjs')`)};\n`,
  );

  const traced = [
    ...['./languages.cjs', ...libraries].map(requireOf),
    ...scripts.map((name) => `() => import('../${name}.js')`),
  ];
  write(`${FOLDER}/traced.cjs`, `module.exports = [\n  ${traced.join(',\n  ')},\n];\n`);
}
