// Rewrites that shorten `import 'airedale'` under Node, and change no behaviour.
import { parseSync, Visitor } from 'rolldown/utils';
import { withLateModules, withLoaders } from './late-modules.mjs';
import { sourcePath } from './sources.mjs';

/** Modules and folders that a plain search of a plain index does not need. Listing any other only costs time. */
const LATE = [
  'compression/(bit-input|bit-output|bit-file-mapped)',
  'formats/(dates|numbers)',
  'index/(documents/attribute-values|documents/attributes|documents/parted-document|building/document-values)',
  'index/(table/table-writer|table/table-merge|writer/tuning)',
  'store/memory-directory',
  'index/postings/(field-block|gamma-cursor|packed-cursor)',
  'search/collectors/(?!merge).*',
  'search/coordinator/(app-inquiries|app-variants|attribute-options|expansion|facet-option|filter-option|order-options)',
  'search/coordinator/(shard-settings|suggestions)',
  'search/(exhaustive|expansion)/.*',
  'search/matching/(app-weights|rank-test|text-matches)',
  'search/pruned/(kernel-filter|kernel-matches|query-host)',
  'search/query/(synonyms|term-weights|web-parser)',
  'search/snippets/(?!html).*',
  'search/words/.*',
  'terms/(app/function-words|app/hangul|app/shapes|app/tokenizer|lucene)',
];
const isLate = (path) => LATE.some((pattern) => new RegExp(`^src/${pattern}\\.ts$`).test(path));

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

/** `core` names the chunk that every program loads. */
export function quickStart(core) {
  let loaderOf;
  return {
    name: 'quick start',
    renderChunk(code, { name, modules }) {
      if (name !== core) return null;
      const all = Object.entries(modules).map(([id, module]) => [sourcePath(id), module.code]);
      const lateCode = all.filter(([path, text]) => text && isLate(path));
      const late = withLateModules(withoutFacades(code), lateCode, withLatePatterns);
      loaderOf = late.loaderOf;
      return withBlockBodies(late.code);
    },
    generateBundle(_, bundle) {
      const chunks = Object.values(bundle);
      const { fileName } = chunks.find(({ name }) => name === core);
      for (const chunk of chunks) chunk.code = withLoaders(chunk.code, fileName, loaderOf);
    },
  };
}
