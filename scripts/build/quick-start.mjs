// Rewrites that shorten `import 'airedale'` under Node, and change no behaviour.
import { minifySync, parseSync, Visitor } from 'rolldown/utils';
import { splitIntoParts } from './parts.mjs';
import { sourcePath } from './sources.mjs';
import { declaredBy } from './units.mjs';

/** Importing one of Node's modules makes an ES module of it, which loads all that its lazy getters would. */
const withoutFacades = (code) =>
  code.replace(
    /^import (\{[^}]*\}) from ("node:[^"]+");$/gm,
    (_, names, module) => `const ${names.replaceAll(' as ', ': ')} = process.getBuiltinModule(${module});`,
  );

/** Methods of strings that leave a global pattern at position 0. */
const FROM_THE_START = ['match', 'matchAll', 'replace', 'replaceAll', 'split'];
const hasProperties = (node) => node?.regex !== undefined && /\\p\{/i.test(node.regex.pattern);
const construction = ({ regex }) => `new RegExp(${JSON.stringify(regex.pattern)}, "${regex.flags}")`;

/**
 * V8 builds the sets of a pattern such as /\p{L}/u when it parses the literal, even in a function that never runs.
 * These are made at their first use instead, unless they are `exported`.
 */
function withLatePatterns(code, exported) {
  const { program } = parseSync('module.js', code);
  const edits = [];
  const constants = new Map();
  const declared = new Set();
  for (const statement of program.body) {
    const [{ id, init } = {}, other] = statement.kind === 'const' ? statement.declarations : [];
    const isPattern = hasProperties(init) || (init?.type === 'NewExpression' && init.callee.name === 'RegExp');
    const value = isPattern && (init.regex ? construction(init) : code.slice(init.start, init.end));
    if (other || !isPattern || !/\\p\{/i.test(value) || !/^[A-Z_]{2,}$/.test(id.name) || exported.includes(id.name))
      continue;
    constants.set(id.name, `(${id.name} ??= ${value})`);
    declared.add(id.start).add(init.start);
    edits.push([statement, `let ${id.name};`]);
  }
  const restarted = new Set();
  let kept = '';
  new Visitor({
    CallExpression({ callee, arguments: [first] }) {
      if (FROM_THE_START.includes(callee.property?.name)) restarted.add(first?.start);
    },
    Identifier(node) {
      if (constants.has(node.name) && !declared.has(node.start)) edits.push([node, constants.get(node.name)]);
    },
    Literal(node) {
      if (!hasProperties(node) || declared.has(node.start)) return;
      // A global or sticky pattern has a position, so each evaluation must give a new one, as the literal did.
      if (node.regex.flags.includes('y') || (node.regex.flags.includes('g') && !restarted.has(node.start)))
        return void edits.push([node, construction(node)]);
      kept += `var pattern${node.start};\n`;
      edits.push([node, `(pattern${node.start} ??= ${construction(node)})`]);
    },
  }).visit(program);
  edits.sort(([a], [b]) => b.start - a.start);
  if (edits.some(([{ end }], i) => i > 0 && end > edits[i - 1][0].start)) throw new Error('patterns are nested');
  return kept + edits.reduce((text, [{ start, end }, edit]) => text.slice(0, start) + edit + text.slice(end), code);
}

/** V8 skims a function's block until it is called, but parses the expression of an arrow function at once. */
function withBlockBodies(code) {
  const arrows = parseSync('module.js', code)
    .program.body.flatMap(({ declarations = [] }) => declarations.map(({ init }) => init))
    .filter((init) => init?.type === 'ArrowFunctionExpression' && init.expression);
  return arrows.reduceRight(
    (text, { body: { start, end } }) =>
      `${text.slice(0, start)}{ return ${text.slice(start, end)}; }${text.slice(end)}`,
    code,
  );
}

/** Short names for local variables are quicker to parse. Lines and all other names stay, for stack traces. */
function withShortLocals(code) {
  const options = {
    compress: false,
    mangle: { toplevel: false, keepNames: true },
    codegen: { removeWhitespace: false },
  };
  const minified = minifySync('module.js', code, options);
  if (minified.errors.length > 0) throw new Error(minified.errors[0].message);
  return minified.code;
}

/** One other character would make V8 hold the whole file at two bytes a character. */
const inAscii = (code) =>
  code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** For each name that some modules declare, their folder below src/. */
const foldersOf = (modules) =>
  new Map(
    Object.entries(modules).flatMap(([id, { code }]) => {
      const folder = /^src\/(.+)\//.exec(sourcePath(id))?.[1] ?? 'generated';
      return parseSync('module.js', code ?? '')
        .program.body.flatMap(declaredBy)
        .map((name) => [name, folder]);
    }),
  );

/** `footer` ends the core chunk. */
export const quickStart = (footer) => ({
  name: 'quick start',
  generateBundle(_, bundle) {
    const chunks = Object.values(bundle).map(({ name, fileName, code }) => ({ name, fileName, code }));
    const core = chunks.find(({ name }) => name === 'core');
    const folders = foldersOf(bundle[core.fileName].modules);
    const folderOf = (name) => folders.get(name) ?? 'platform';
    core.code = withoutFacades(core.code);
    const finish = (code, exported) => inAscii(withShortLocals(withBlockBodies(withLatePatterns(code, exported))));
    for (const [fileName, source] of splitIntoParts(chunks, core, folderOf, finish))
      this.emitFile({ type: 'asset', fileName, source });
    core.code += footer;
    for (const { fileName, code } of chunks) bundle[fileName].code = code;
  },
});
