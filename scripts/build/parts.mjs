// V8 reads every function of a file when it loads it, which for the whole engine takes longer than opening an index.
// So the core keeps only what a plain search needs. The rest goes into parts, which are CommonJS because a synchronous
// call must be able to load them, and each name of a part is fetched at its first use:
//
//   stem(word)     →     ($stem ??= part$writing().stem)(word)
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { GENERATED, write } from './sources.mjs';
import { codeOf, takeApart, usedOf, withReplaced } from './units.mjs';

const CORE = 'core';

/** In a bundle the file is not there, and the bundler has followed the literal `require` of `bundled` instead. */
const LOAD_PART = `import { createRequire as createPartRequire } from "node:module";
var requirePart;
function loadPart(file, bundled) {
  let part;
  try {
    part = (requirePart ??= createPartRequire(import.meta.url))(file);
  } catch (error) {
    if (typeof require !== "function") throw error;
    part = bundled();
  }
  return part(sharedWithParts());
}\n`;

/** The chunk with each unit set up at its first use, which `used` records. */
function traced(statements) {
  const fixed = statements.filter(({ unit }) => unit.isFixed);
  const units = [...new Set(statements.map(({ unit }) => unit))].filter(({ isFixed }) => !isFixed);
  const movable = new Set(statements.flatMap(({ unit, names }) => (unit.isFixed ? [] : names)));
  const throughGetters = (own) => withReplaced(codeOf(own), (name) => movable.has(name) && `declared.${name}`);
  const lazy = units.map((unit) => {
    const own = statements.filter((statement) => statement.unit === unit);
    const names = own.flatMap(({ names }) => names);
    return `declare(${JSON.stringify(names)}, () => { ${throughGetters(own)} return { ${names} }; });\n`;
  });
  return `export const used = new Set(), declared = {};
function declare(names, make, made) {
  for (const name of names) Object.defineProperty(declared, name, { get: () => (used.add(name), (made ??= make())[name]) });
}\n${lazy.join('')}${throughGetters(fixed)}`;
}

/** Runs the programs of start-ups.mjs, and returns the names that each has used. `entry` lists the public ones. */
function usesOf(chunks, statements, entry) {
  const folder = resolve(mkdtempSync(`${GENERATED}/start-up-`));
  const run = (name, file) =>
    new Set(
      JSON.parse(execFileSync(process.execPath, ['scripts/build/start-ups.mjs', name, `${folder}/${file}`, folder])),
    );
  try {
    for (const { fileName, code } of chunks) write(`${folder}/${fileName}`, code);
    write(`${folder}/traced.js`, `${traced(statements)}\n[${entry.map((name) => `declared.${name}`)}];`);
    run('prepare', 'airedale.js');
    return Object.fromEntries(['plain', 'box', 'writing'].map((name) => [name, run(name, 'traced.js')]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A part for what the start-ups use, by which of them do, and one for the rest of each folder of the source. */
function partOf(own, { plain, box, writing }, folderOf) {
  const isIn = (uses) => own.some(({ names }) => names.some((name) => uses.has(name)));
  if (own[0].unit.isFixed || isIn(plain)) return CORE;
  if (isIn(box)) return isIn(writing) ? 'appTerms' : 'searchBox';
  if (isIn(writing)) return 'writing';
  return folderOf(own.at(-1).names[0]).replace(/\W+/g, '_');
}

const importsFrom = (file) => new RegExp(`^(import|export) \\{([^}]*)\\} from "\\./${file}";$`, 'gm');
const pairsIn = (list) => list.split(',').map((item) => item.trim().split(' as '));

/** Makes another chunk take from the parts what it imported or passed on from the core. */
function withImportsFromParts(code, file, exports, homes) {
  return code.replace(importsFrom(file), (_, keyword, list) => {
    const wanted = pairsIn(list).map(([alias, local = alias]) => ({ name: exports.get(alias), local }));
    const fromCore = wanted.filter(({ name }) => homes.get(name) === CORE);
    const fromParts = wanted.filter(({ name }) => homes.get(name) !== CORE);
    return [
      `${keyword} { ${fromCore.map(({ name, local }) => `${name} as ${local}`)} } from "./${file}";`,
      ...fromParts.map(({ name, local }) => {
        const loader = `part$${local}`;
        const binding = `${keyword === 'export' ? 'export ' : ''}const ${local} = ${loader}().${name};`;
        return `import { part$${homes.get(name)} as ${loader} } from "./${file}"; ${binding}`;
      }),
    ].join('\n');
  });
}

/**
 * Rewrites the `core` chunk and those that import it, and returns the parts' files with their code.
 * `folderOf` tells where a name is declared. `finish` gets the last word on each file's declarations, and is told
 * which of their names are used elsewhere.
 */
export function splitIntoParts(chunks, core, folderOf, finish) {
  const { statements, exports } = takeApart(core.code);
  const entry = chunks.find(({ name }) => name === 'airedale');
  const [[, , published]] = entry.code.matchAll(importsFrom(core.fileName));
  const publicNames = pairsIn(published).map(([alias]) => exports.get(alias));
  const uses = usesOf(chunks, statements, publicNames);

  const parts = new Map([[CORE, []]]);
  const homes = new Map();
  for (const statement of statements) {
    const { unit, names } = statement;
    unit.part ??= partOf(
      statements.filter((other) => other.unit === unit),
      uses,
      folderOf,
    );
    parts.set(unit.part, [...(parts.get(unit.part) ?? []), statement]);
    for (const name of names) homes.set(name, unit.part);
    const exported = statement.isVariable && names.find((name) => [...exports.values()].includes(name));
    if (exported) throw new Error(`${exported} changes, so another chunk cannot import it`);
  }
  const foreign = new Map([...parts].map(([part, own]) => [part, usedOf(homes, codeOf(own))]));
  const shared = new Set([...exports.values(), ...[...foreign.values()].flat()]);
  const at = (part, names) => [...names].filter((name) => homes.get(name) === part);
  const bodyOf = (part) => {
    const fetched = foreign.get(part).filter((name) => homes.get(name) !== CORE);
    const fetch = (name) => fetched.includes(name) && `($${name} ??= part$${homes.get(name)}().${name})`;
    const body = finish(withReplaced(codeOf(parts.get(part)), fetch), at(part, shared));
    return `${fetched.length > 0 ? `var ${fetched.map((name) => `$${name}`).join(', ')};\n` : ''}${body}`;
  };

  const late = [...parts.keys()].filter((part) => part !== CORE);
  const loaders = late.map((part) => `part$${part}`);
  const fileOf = (part) => core.fileName.replace(/^core/, part).replace(/js$/, 'cjs');
  const loaderCode = late.map((part) => {
    const file = `"./${fileOf(part)}"`;
    return `var loaded$${part};\nfunction part$${part}() { return (loaded$${part} ??= loadPart(${file}, () => require(${file}))); }\n`;
  });
  const given = at(CORE, new Set(late.flatMap((part) => foreign.get(part))));
  core.code = `${LOAD_PART}${loaderCode.join('')}${bodyOf(CORE)}
function sharedWithParts() { return { ${[...given, ...loaders].join(', ')} }; }
export { ${[...at(CORE, new Set(exports.values())), ...loaders].join(', ')} };\n`;
  for (const chunk of chunks) chunk.code = withImportsFromParts(chunk.code, core.fileName, exports, homes);
  return late.map((part) => [
    fileOf(part),
    `"use strict";\nmodule.exports = (function (core) {\nconst { ${[...at(CORE, foreign.get(part)), ...loaders].join(', ')} } = core;
${bodyOf(part)}return { ${at(part, shared).join(', ')} };\n});\n`,
  ]);
}
