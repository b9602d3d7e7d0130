// V8 reads every function of a file when it loads it, which for the core takes longer than opening an index. It skips
// a string twenty times as fast, so each module that a plain search does not need is kept as one, and compiled when a
// name of it is first used. They stay in the file, as a synchronous call could not import another, and a copy or a
// bundle of the package could leave one behind.
//
//   function stem(word) { … }        function late$porter() { return (loaded$porter ??= compileLate('function stem…', { fold })); }
//   stem(fold(word))           →     late$porter().stem(fold(word))
import { minifySync, parseSync, transformSync } from 'rolldown/utils';

/** `Function` keeps the code in its realm, which `vm` does not; `vm` works where Node is told to refuse the other. */
const COMPILE_LATE = `function compileLate(code, imports) {
  const [names, values] = [Object.keys(imports), Object.values(imports)];
  let run;
  try {
    run = new Function(...names, code);
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
    run = process.getBuiltinModule("node:vm").compileFunction(code, names);
  }
  return run(...values);
}\n`;
const EXPORTS = /^export \{([^}]*)\};$/m;

function namesIn(pattern) {
  if (pattern?.type === 'Identifier') return [pattern.name];
  const parts = pattern?.elements ?? pattern?.properties ?? [];
  return parts.flatMap((part) => namesIn(part?.value ?? part?.argument ?? part?.left ?? part));
}

/** The names that some code declares at its top level, each with its kind, such as `let`. */
const declarations = (code) =>
  parseSync('module.js', code).program.body.flatMap((statement) =>
    (statement.declarations ?? [statement]).flatMap(({ id }) => namesIn(id).map((name) => [name, statement.kind])),
  );

/** Replaces the names that the code uses without declaring them. */
function withReplaced(code, define) {
  const result = transformSync('module.js', code, { define, sourceType: 'module' });
  if (result.errors.length > 0) throw new Error(result.errors[0].message);
  return result.code;
}

/** A string is read and scanned too, so it is kept short. Its names stay, for stack traces. */
const compact = (code) => minifySync('module.js', code, { compress: false, mangle: false }).code;

/** Those of `names` that the code uses without declaring them. */
function usedOf(names, code) {
  const words = new Set(code.match(/[\w$]+/g));
  const marks = Object.fromEntries(names.filter((name) => words.has(name)).map((name) => [name, `USED$${name}`]));
  return [...new Set([...withReplaced(code, marks).matchAll(/USED\$([\w$]+)/g)].map((match) => match[1]))];
}

/**
 * Rewrites a chunk, and returns it with the loader that each late export needs. `lateCode` has the modules' paths and
 * their code; one that uses `import()` or `import.meta` stays as it is.
 * `finish` gets the last word on each part, and is told which of its names other parts use.
 */
export function withLateModules(chunk, lateCode, finish) {
  const modules = [];
  const exported = EXPORTS.exec(chunk)[1]
    .split(',')
    .map((item) => item.trim().split(' as '));
  let rest = chunk.replace(EXPORTS, '');
  for (const [path, code] of lateCode) {
    if (/\bimport[(.]/.test(code)) continue;
    if (!rest.includes(code)) throw new Error(`the code of ${path} was not found`);
    rest = rest.replace(code, '');
    modules.push({
      path,
      code,
      key: path.replace(/^src\/|\.ts$/g, '').replace(/\W/g, '_'),
      declared: declarations(code),
    });
  }
  const early = declarations(rest);
  const keyOf = new Map(modules.flatMap(({ key, declared }) => declared.map(([name]) => [name, key])));
  const accessors = Object.fromEntries([...keyOf].map(([name, key]) => [name, `late$${key}().${name}`]));
  const outerNames = [...early.map(([name]) => name), ...modules.map(({ key }) => `late$${key}`)];
  const shared = new Set([rest, ...modules.map(({ code }) => code)].flatMap((code) => usedOf([...keyOf.keys()], code)));
  const main = withReplaced(rest, accessors);
  for (const module of modules) {
    module.code = withReplaced(module.code, accessors);
    module.imports = usedOf(outerNames, module.code);
  }

  for (const { imports } of modules) for (const name of imports) shared.add(name);
  const lateExports = exported.filter(([name]) => keyOf.has(name));
  for (const [name] of lateExports) shared.add(name);
  for (const [name, kind] of [...early, ...modules.flatMap(({ declared }) => declared)]) {
    if (kind === 'let' && shared.has(name)) throw new Error(`${name} changes, so a late module cannot share it`);
  }

  const loaders = modules.map(({ path, key, code, imports, declared }) => {
    const names = declared.map(([name]) => name).filter((name) => shared.has(name));
    const body = `"use strict";\n${compact(finish(code, names))}return { ${names} };\n//# sourceURL=airedale/${path}`;
    const bindings = lateExports.map(([name]) => name).filter((name) => keyOf.get(name) === key);
    const compiled = `compileLate(${JSON.stringify(body)}, { ${imports} })`;
    const value = bindings.length > 0 ? `({ ${bindings} } = ${compiled})` : compiled;
    return `let ${[`loaded$${key}`, ...bindings]};\nfunction late$${key}() { return (loaded$${key} ??= ${value}); }\n`;
  });
  const loaderOf = new Map(lateExports.map(([name, alias = name]) => [alias, `late$${keyOf.get(name)}`]));
  const exports = [...exported.map((item) => item.join(' as ')), ...new Set(loaderOf.values())];
  const kept = [...shared, ...exported.map(([name]) => name)];
  return { code: `${COMPILE_LATE}${loaders.join('')}${finish(main, kept)}export { ${exports} };\n`, loaderOf };
}

/** Makes another chunk compile the late modules that it imports from, which fills in their exports. */
export function withLoaders(code, chunkFile, loaderOf) {
  const from = ` from "./${chunkFile}";`;
  return code.replace(/^(?:import|export) \{([^}]*)\}( from "[^"]+";)$/gm, (statement, names, source) => {
    const aliases = source === from ? names.split(',').map((item) => item.trim().split(' as ')[0]) : [];
    const loaders = [...new Set(aliases.flatMap((alias) => loaderOf.get(alias) ?? []))];
    if (loaders.length === 0) return statement;
    return `${statement}\nimport { ${loaders} }${from}\n${loaders.map((loader) => `${loader}();`).join(' ')}`;
  });
}
