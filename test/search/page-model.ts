// What filters, sorting, facets and distinct should give, worked out on plain documents.

const valuesOf = (document, name) => [...new Set([document[name] ?? []].flat())];
const plain = (a, b) => (typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : (a > b) - (a < b));
const BOUNDS = {
  gte: (order) => order >= 0,
  gt: (order) => order > 0,
  lte: (order) => order <= 0,
  lt: (order) => order < 0,
};

function meets(values, wanted) {
  if (typeof wanted !== 'object') return values.includes(wanted);
  if (Symbol.iterator in wanted) return [...wanted].some((value) => values.includes(value));
  const { not, exists, all = [], ...bounds } = wanted;
  const isWithin = (value) => Object.entries(bounds).every(([name, bound]) => BOUNDS[name](plain(value, bound)));
  return (
    (not === undefined || !meets(values, not)) &&
    (exists === undefined || exists === values.length > 0) &&
    [...all].every((value) => values.includes(value)) &&
    (Object.keys(bounds).length === 0 || values.some(isWithin))
  );
}

function passes(document, filter) {
  return Object.entries(filter).every(([name, wanted]) => {
    if (name === '$and') return wanted.every((part) => passes(document, part));
    if (name === '$or') return wanted.some((part) => passes(document, part));
    return name === '$not' ? !passes(document, wanted) : meets(valuesOf(document, name), wanted);
  });
}

const namesIn = (filter) =>
  Object.entries(filter).flatMap(([name, wanted]) => (name[0] === '$' ? [wanted].flat().flatMap(namesIn) : name));

function without(filter, attribute) {
  const entries = Object.entries(filter).filter(([name, wanted]) =>
    namesIn({ [name]: wanted }).some((other) => other !== attribute),
  );
  return Object.fromEntries(
    entries.map(([name, wanted]) => [name, name === '$and' ? wanted.map((part) => without(part, attribute)) : wanted]),
  );
}

function comparer({ by, order = by === '_score' ? 'desc' : 'asc', locale }) {
  const ascending = locale ? new Intl.Collator(locale).compare : plain;
  const compare = order === 'asc' ? ascending : (a, b) => ascending(b, a);
  const keyOf = ({ document, score }) => (by === '_score' ? score : valuesOf(document, by).sort(compare)[0]);
  return (first, second) => {
    const [a, b] = [keyOf(first), keyOf(second)];
    return a === undefined || b === undefined ? (a === undefined) - (b === undefined) : compare(a, b);
  };
}

function facetOf(documents, name, { limit, ranges }) {
  const count = (accepts) => documents.filter((document) => valuesOf(document, name).some(accepts)).length;
  if (ranges) {
    return [undefined, ...ranges].map((from, i) => ({
      from,
      to: ranges[i],
      count: count((value) => !(value < from) && !(value >= ranges[i])),
    }));
  }
  const values = [...new Set(documents.flatMap((document) => valuesOf(document, name)))].sort(plain);
  const counts = values.map((value) => ({ value, count: count((other) => other === value) }));
  return counts.sort((a, b) => b.count - a.count).slice(0, limit);
}

function lifted({ document, score }, { by, weight = 1, pivot = 100 }) {
  const size = Math.log1p(Math.max(0, ...valuesOf(document, by)));
  const factor = 1 + weight * (1 - Math.log1p(pivot) / (Math.log1p(pivot) + size));
  return { document, score: score < 0 ? score / factor : score * factor };
}

/** `matches` are all of a query's hits with their plain scores, in the order added. */
export function expectedPage(
  matches,
  { filter = {}, sort = [], boostBy, distinct, facets = {}, offset = 0, limit = 10 },
) {
  const under = (own) => matches.filter(({ document }) => passes(document, own));
  const comparers = (sort.length > 0 ? sort : [{ by: '_score' }]).map(comparer);
  const ordered = under(filter)
    .map((hit) => (boostBy ? lifted(hit, boostBy) : hit))
    .sort((a, b) => comparers.reduce((order, compare) => order || compare(a, b), 0));
  const groups = ordered.map(({ document }) => valuesOf(document, distinct).sort(plain)[0]);
  const hits = ordered.filter((_, i) => groups[i] === undefined || groups.indexOf(groups[i]) === i);
  const page = {
    hits: hits.slice(offset, offset + limit).map(({ document, score }) => [document.id, score]),
    total: hits.length,
    facets: {},
    facetStats: {},
  };
  for (const [name, options] of Object.entries(facets)) {
    const documents = under(options.multiSelect ? without(filter, name) : filter).map(({ document }) => document);
    const values = documents.flatMap((document) => valuesOf(document, name));
    page.facets[name] = facetOf(documents, name, options);
    if (typeof values[0] === 'number') page.facetStats[name] = { min: Math.min(...values), max: Math.max(...values) };
  }
  return page;
}
