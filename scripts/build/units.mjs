// A chunk's code as units that can be moved: each is a top-level declaration, or several that share a variable.
import { parseSync, transformSync } from 'rolldown/utils';

function namesIn(pattern) {
  if (pattern?.type === 'Identifier') return [pattern.name];
  const parts = pattern?.elements ?? pattern?.properties ?? [];
  return parts.flatMap((part) => namesIn(part?.value ?? part?.argument ?? part?.left ?? part));
}

export const declaredBy = (statement) =>
  (statement.specifiers ?? statement.declarations ?? [statement]).flatMap(({ id, local }) => namesIn(id ?? local));

/** Replaces each name that the code uses without declaring it by what `replacement` gives, if that gives anything. */
export function withReplaced(code, replacement) {
  const pairs = [...new Set(code.match(/[\w$]+/g))].map((name) => [name, replacement(name)]);
  const define = Object.fromEntries(pairs.filter(([, value]) => value));
  const result = transformSync('module.js', code, { define, sourceType: 'module' });
  if (result.errors.length > 0) throw new Error(result.errors[0].message);
  return result.code;
}

/** Those of a set of names that the code uses without declaring them. */
export function usedOf(names, code) {
  const marked = withReplaced(code, (name) => names.has(name) && `USED$${name}`);
  return [...new Set([...marked.matchAll(/USED\$([\w$]+)/g)].map((match) => match[1]))];
}

/**
 * Returns the statements in order, each with its `code`, its `names` and its `unit`, and the exports as a map from
 * alias to name. A unit `isFixed` if it must stay in the ES module: it imports or has an effect, or it is a mere
 * number, which is not worth loading a file for.
 */
export function takeApart(chunk) {
  const { body } = parseSync('chunk.js', chunk).program;
  const exports = body.find(({ type }) => type === 'ExportNamedDeclaration');
  const numbers = new Set();
  const statements = body
    .filter((statement) => statement !== exports)
    .map((statement) => {
      const code = chunk.slice(statement.start, statement.end);
      const names = declaredBy(statement);
      const arithmetic = /^const \w+ = ([\w\s.+*<()-]+);$/.exec(code)?.[1];
      const isNumber = arithmetic?.match(/[\w.]+/g).every((term) => /^[\d.]/.test(term) || numbers.has(term));
      if (isNumber) numbers.add(names[0]);
      const isFixed = isNumber || names.length === 0 || /^import |\bimport\.meta\b/.test(code);
      return { code, names, isVariable: statement.kind === 'let', unit: { isFixed } };
    });
  // Only a constant can be handed from one file to another.
  const variables = new Map(statements.flatMap((own) => (own.isVariable ? own.names.map((name) => [name, own]) : [])));
  for (const user of statements.filter(({ code }) => code.match(/[\w$]+/g).some((word) => variables.has(word)))) {
    for (const name of usedOf(variables, user.code)) {
      const [kept, joined] = [variables.get(name).unit, user.unit];
      kept.isFixed ||= joined.isFixed;
      for (const statement of statements) if (statement.unit === joined) statement.unit = kept;
    }
  }
  return { statements, exports: new Map(exports.specifiers.map(({ exported, local }) => [exported.name, local.name])) };
}

export const codeOf = (statements) => statements.map(({ code }) => `${code}\n`).join('');
