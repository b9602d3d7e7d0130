// A catalogue of the web platform's features, from the npm package web-features (Apache-2.0).
// docs/results-page.md explains this file step by step.
import { Indexer, snippetToHtml } from 'airedale';
import { features, groups } from 'web-features';

const SUPPORT = { high: 'Widely available', low: 'Newly available', false: 'Limited' };
const BROWSERS = { chrome: 'Chrome', edge: 'Edge', firefox: 'Firefox', safari: 'Safari' };
const areaOf = (group) => (groups[group].parent ? areaOf(groups[group].parent) : groups[group].name);

const documents = Object.entries(features)
  .filter(([, feature]) => feature.kind === 'feature')
  .map(([id, { name, description, group = [], status, discouraged }]) => ({
    id,
    title: name,
    description,
    area: [...new Set(group.map(areaOf))],
    support: SUPPORT[status.baseline],
    browsers: Object.keys(status.support).flatMap((browser) => BROWSERS[browser] ?? []),
    year: status.baseline_low_date && Number(/\d{4}/.exec(status.baseline_low_date)),
    discouraged: discouraged !== undefined,
  }));

const indexer = await Indexer.inMemory({
  preset: 'app',
  fields: ['title', 'description'],
  attributes: {
    title: 'keyword',
    area: 'keyword',
    support: 'keyword',
    browsers: 'keyword',
    year: 'number',
    discouraged: 'boolean',
  },
});
await indexer.add(documents);
await indexer.close();
const index = await indexer.openIndex();

function filterOf(form) {
  const ticked = (name) => (form.has(name) ? form.getAll(name) : undefined);
  const [from, to] = (form.get('year') ?? '').split('..');
  return {
    area: ticked('area'),
    support: ticked('support'),
    browsers: { all: ticked('browsers') },
    year: { gte: from || undefined, lt: to || undefined },
    discouraged: form.has('discouraged') ? undefined : false,
  };
}

const FACETS = {
  area: { multiSelect: true, limit: 6 },
  support: { multiSelect: true },
  browsers: {},
  year: { multiSelect: true, ranges: [2018, 2022] },
};

const BY_TITLE = { by: 'title', locale: 'en' };
const SORTS = new Map([
  ['best', [{ by: '_score' }, BY_TITLE]],
  ['newest', [{ by: 'year', order: 'desc' }, BY_TITLE]],
  ['oldest', [{ by: 'year' }, BY_TITLE]],
]);

export function resultsFor(form) {
  const { hits, total, facets, facetStats } = index.search(form.get('q') ?? '', {
    prefix: true,
    fuzzy: 'auto',
    syntax: 'web',
    operator: 'and',
    filter: filterOf(form),
    facets: FACETS,
    sort: SORTS.get(form.get('sort') ?? 'best'),
    highlight: { fields: ['title', 'description'], length: 1000 },
    offset: Number(form.get('offset')),
    count: true,
    timeout: 1000,
  });
  const shown = hits.map(({ document, highlights }) => ({
    titleHtml: snippetToHtml(highlights.title),
    descriptionHtml: snippetToHtml(highlights.description),
    details: [...document.area, document.support, document.year].filter(Boolean).join(' · '),
  }));
  return { hits: shown, total, facets, years: facetStats.year };
}
