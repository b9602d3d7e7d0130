const byId = (id) => document.getElementById(id);
const form = byId('form');
const PAGE_SIZE = 10;
let [latest, offset, total] = [0, 0, 0];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function choice(type, name, { value, label = value, count = '' }, checked) {
  const input = element('input', { type, name, value, checked, id: `${name}=${value}` });
  return element('label', {}, input, ` ${label} `, element('span', {}, count));
}

function checkboxes(name, counts, ticked) {
  // A ticked value stays on show even when the facet does not list it, so that it can be unticked.
  const unlisted = ticked.filter((value) => !counts.some((other) => other.value === value)).map((value) => ({ value }));
  return [...counts, ...unlisted].map((entry) => choice('checkbox', name, entry, ticked.includes(entry.value)));
}

function yearButtons(ranges, years, chosen) {
  const labelOf = (from, to) => (!from ? `Before ${to}` : to ? `${from} to ${to - 1}` : `${from} or later`);
  const choices = [
    { value: '', label: years ? `Any (${years.min} to ${years.max})` : 'Any' },
    ...ranges.map(({ from = '', to = '', count }) => ({ value: `${from}..${to}`, label: labelOf(from, to), count })),
  ];
  return choices.map((entry) => choice('radio', 'year', entry, entry.value === chosen));
}

// The marks are the only markup from the server, and `snippetToHtml` has escaped the text around them.
const listItem = ({ titleHtml, descriptionHtml, details }) =>
  element(
    'li',
    {},
    element('h2', { innerHTML: titleHtml }),
    element('p', { innerHTML: descriptionHtml }),
    element('small', {}, details),
  );

function show({ hits, facets, years }, chosen) {
  const focused = document.activeElement.id;
  for (const name of ['area', 'support', 'browsers'])
    byId(name).replaceChildren(...checkboxes(name, facets[name], chosen.getAll(name)));
  byId('year').replaceChildren(...yearButtons(facets.year, years, chosen.get('year') ?? ''));
  byId('hits').replaceChildren(...hits.map(listItem));
  byId('status').textContent =
    total === 0 ? 'No features' : `${offset + 1} to ${offset + hits.length} of ${total.toLocaleString('en')}`;
  byId('previous').ariaDisabled = offset === 0;
  byId('next').ariaDisabled = offset + PAGE_SIZE >= total;
  if (focused) (byId(focused) ?? byId('query')).focus({ preventScroll: true });
}

async function search(start) {
  const number = ++latest;
  const chosen = new URLSearchParams([...new FormData(form), ['offset', start]]);
  byId('hits').ariaBusy = true;
  try {
    const response = await fetch(`search?${chosen}`);
    const body = await response.text();
    if (number !== latest) return;
    if (!response.ok) throw new Error(body);
    const results = JSON.parse(body);
    [offset, total] = [start, results.total];
    show(results, chosen);
  } catch (error) {
    if (number === latest) byId('status').textContent = `The search failed: ${error.message}`;
  }
  if (number === latest) byId('hits').ariaBusy = false;
}

form.addEventListener('input', () => search(0));
form.addEventListener('submit', (event) => event.preventDefault());
byId('previous').addEventListener('click', () => offset > 0 && search(offset - PAGE_SIZE));
byId('next').addEventListener('click', () => offset + PAGE_SIZE < total && search(offset + PAGE_SIZE));
byId('query').focus();
search(0);
