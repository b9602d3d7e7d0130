// Builds Airedale's manual as a static site that searches itself: the pages, their index, and the script.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Indexer } from 'airedale';
import markdownIt from 'markdown-it';
import { build } from 'rolldown';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const markdown = markdownIt();

/** A page of the site. Its headings get the anchors that the manual's links expect. */
function render(source) {
  const tokens = markdown.parse(source, {});
  const headings = [];
  for (const [i, token] of tokens.entries()) {
    if (token.type !== 'heading_open') continue;
    const text = tokens[i + 1].children.map(({ content }) => content).join('');
    const repeats = headings.filter((earlier) => earlier === text).length;
    const slug = text.toLowerCase().replace(/[^\p{L}\p{N}_ -]/gu, '');
    token.attrSet('id', slug.replaceAll(' ', '-') + (repeats > 0 ? `-${repeats}` : ''));
    headings.push(text);
  }
  const body = markdown.renderer
    .render(tokens, markdown.options, {})
    .replace('href="LICENSE"', 'href="LICENSE.txt"')
    .replace(/(href|src)="docs\//g, '$1="')
    .replace(/href="([\w-]+)\.md/g, 'href="$1.html');
  const parts = { title: markdown.utils.escapeHtml(headings[0]), body };
  return readFileSync(here('page.html'), 'utf8').replace(/\{(title|body)\}/g, (_, name) => parts[name]);
}

export async function buildSite(site) {
  rmSync(site, { recursive: true, force: true });
  mkdirSync(site, { recursive: true });
  writeFileSync(join(site, 'index.html'), render(readFileSync(here('../../README.md'), 'utf8')));
  for (const name of readdirSync(here('../../docs'))) {
    const path = here(`../../docs/${name}`);
    if (name.endsWith('.md'))
      writeFileSync(join(site, name.replace(/md$/, 'html')), render(readFileSync(path, 'utf8')));
    else copyFileSync(path, join(site, name));
  }

  // One document for each section. Its id is its link, such as searching.html#snippets.
  const indexer = await Indexer.open(join(site, 'search.idx'), { preset: 'app', direct: false });
  const { documents } = await indexer.addFiles(site, { sections: true });
  await indexer.optimize();
  await indexer.close();

  copyFileSync(here('../../LICENSE'), join(site, 'LICENSE.txt'));
  copyFileSync(here('page.css'), join(site, 'page.css'));
  await build({ input: here('search.js'), platform: 'browser', output: { dir: join(site, 'js'), minify: true } });
  return documents;
}
