import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { airedale } from '../support/cli.js';
import { typedError } from '../support/errors.js';
import { scratchFolder } from '../support/files.js';
import { readAll, SAVINGS } from './support.js';

function site(files) {
  const folder = join(scratchFolder(), 'site');
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

const sectionsOf = async (name, content, shape?) =>
  (await readAll([site({ [name]: content })], { sections: true }, shape)).documents;
const brief = (documents) => documents.map(({ id, title, text }) => [id, title, text]);

const GUIDE = `---
title: The guide
tags: [tea, kitchen]
summary: All about kettles
---
Read **this** [first](https://example.org/hidden).

## Boiling \`water\` & more!

| a | b |
|---|---|
| café | ![a picture](pot.png) |

\`\`\`sh
# no heading
boil <file>
\`\`\`

<!-- a comment -->

Again
-----

- one
- two &amp; <kbd>three</kbd>

## Again
### Über uns {#about}
last
`;

test('Markdown gives prose under each heading, with the anchors of GitHub', async () => {
  const documents = await sectionsOf('guide.md', GUIDE, { attributes: { tags: 'keyword' } });
  expect(brief(documents)).toEqual([
    ['guide.md', 'The guide', 'Read this first.'],
    ['guide.md#boiling-water--more', 'Boiling water & more!', 'a b café # no heading boil <file>'],
    ['guide.md#again', 'Again', 'one two & three'],
    ['guide.md#again-1', 'Again', ''],
    ['guide.md#about', 'Über uns', 'last'],
  ]);
  for (const document of documents)
    expect(document).toMatchObject({ pageTitle: 'The guide', tags: ['tea', 'kitchen'] });
  expect(documents.filter(({ summary }) => summary)).toEqual([documents[0]]);
});

test.each(Object.keys(SAVINGS))('a page saved with %s gives the same sections', async (saving) => {
  expect(await sectionsOf('guide.md', SAVINGS[saving](GUIDE))).toEqual(await sectionsOf('guide.md', GUIDE));
});

test('without front matter the first heading names the page', async () => {
  expect(await sectionsOf('a.md', '# The *big* pot\ntext')).toEqual([
    { id: 'a.md#the-big-pot', title: 'The big pot', pageTitle: 'The big pot', text: 'text' },
  ]);
  expect(await sectionsOf('a.md', 'only text')).toEqual([{ id: 'a.md', text: 'only text' }]);
  expect(await sectionsOf('a.txt', '# text')).toEqual([{ id: 'a.txt', text: '# text' }]);
});

test('HTML gives the main content, with the anchors that the page has', async () => {
  const html = `<!doctype html><title>Pots &amp; pans</title><header><h1>The shop</h1></header><div>Cookies!</div>
    <div role=main><nav><h2>Contents</h2></nav><svg><title>Logo</title></svg>
    <section id=pots><span id=index-0></span><h1>Pots<a class=headerlink href=#pots>¶</a></h1><p>cop<b>per</b><p>iron
    <h2 id=lids>Lids <a href=#lids>#</a></h2><aside>A note</aside><script>code()</script><button>Copy</button>
    <a name=old></a><h2>Handles</h2>wood
    <h2><a id=inner></a>Care</h2><h2>No anchor</h2><footer>Edit this page</footer></div><p>Imprint`;
  const documents = await sectionsOf('a.html', html);
  expect(brief(documents)).toEqual([
    ['a.html#pots', 'Pots', 'copper iron'],
    ['a.html#lids', 'Lids', 'A note'],
    ['a.html#old', 'Handles', 'wood'],
    ['a.html#inner', 'Care', ''],
    ['a.html#no-anchor', 'No anchor', ''],
  ]);
  expect(documents[4].pageTitle).toBe('Pots & pans');
});

test.each([
  '<p>Menu<article><header><h1 id=a>Pots</h1></header>copper</article><p>Imprint',
  '<header>Shop</header><nav>Menu</nav><aside>Offers</aside><h1 id=a>Pots</h1>copper<footer>Imprint</footer>',
])('a page with no main element: %s', async (html) => {
  expect(brief(await sectionsOf('a.html', html))).toEqual([['a.html#a', 'Pots', 'copper']]);
});

test('any page gives sections with distinct ids', async () => {
  const pieces = [
    '# a\n',
    '# a-1\n',
    '## !\n',
    '<h2 id=a>',
    '</h2>',
    '<main>',
    '</main>',
    '<a href=#a>',
    '</a>',
    '</p>',
    'a',
    '```\n',
  ];
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom(...pieces)),
      fc.constantFrom('markdown', 'html'),
      async (parts, format) => {
        const { ids } = await readAll([Buffer.from(parts.join(''))], { sections: true, format });
        expect(new Set(ids).size).toBe(Math.max(1, ids.length));
      },
    ),
  );
});

test('too deep a page and a wrong option are refused', async () => {
  await expect(sectionsOf('a.html', '<div>'.repeat(200_000))).rejects.toThrow(typedError('LIMIT_EXCEEDED', 'a.html'));
  await expect(readAll([], { sections: 'yes' })).rejects.toThrow(typedError('INVALID_OPTION', 'sections'));
});

test('the command line has --sections', () => {
  const index = join(scratchFolder(), 'site.idx');
  airedale(['index', '-i', index, '--sections', site({ 'guide.md': GUIDE })]);
  expect(airedale(['search', '-i', index, 'three']).stdout).toContain('guide.md#again\t');
});
