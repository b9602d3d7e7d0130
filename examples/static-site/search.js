import { snippetToHtml } from 'airedale';
import { RemoteIndex } from 'airedale/remote';

const input = document.querySelector('#query');
const status = document.querySelector('#status');
const list = document.querySelector('#hits');
let opening;

/** Nothing of the index is fetched until a visitor turns to the search box. */
function openIndex() {
  opening ??= RemoteIndex.open('search.idx').catch((error) => {
    opening = undefined;
    throw error;
  });
  return opening;
}

function itemOf({ id, document: { title, pageTitle }, snippet }) {
  const item = document.querySelector('#hit').content.cloneNode(true);
  item.querySelector('a').href = id;
  item.querySelector('a').textContent = title === pageTitle ? title : `${pageTitle} › ${title}`;
  // snippetToHtml escapes the text, and adds only <mark>.
  if (snippet) item.querySelector('p').innerHTML = snippetToHtml(snippet);
  return item;
}

async function resultsOf(query) {
  if (query.trim() === '') return { hits: [], note: '' };
  try {
    const index = await openIndex();
    const { hits } = await index.search(query, { prefix: true, fuzzy: 'auto', snippet: { fields: ['text'] } });
    return { hits, note: hits.length === 0 ? 'Nothing found.' : '' };
  } catch (error) {
    return { hits: [], note: `The search failed: ${error.message}` };
  }
}

input.addEventListener('focus', () => openIndex().catch(() => {}));
input.addEventListener('input', async () => {
  const query = input.value;
  const { hits, note } = await resultsOf(query);
  // The answer to an earlier keystroke may come last.
  if (query !== input.value) return;
  status.textContent = note;
  list.replaceChildren(...hits.map(itemOf));
});
list.addEventListener('click', ({ target }) => target.closest('a') && setTimeout(() => list.replaceChildren()));
