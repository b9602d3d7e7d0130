/** The last bit of a logarithm differs between JavaScript engines. */
const rounded = (key, value) => (key === 'score' ? Number(value.toPrecision(12)) : key === 'kept' ? undefined : value);

export async function answersOf(index) {
  return JSON.stringify(
    [
      await index.search('Kessels aus Kupfer n17', { snippet: true }),
      await index.search('"Eisen Deckel" -title:Herd', { syntax: 'query', count: true }),
      await index.search('Pfanen löf', { fuzzy: 1, prefix: true, filter: { price: { lt: 9 } }, facets: ['price'] }),
      await index.search('茶壶 n3', { model: 'PL2', sort: { by: 'added' } }),
      await index.similar(7),
      await index.complete('kü'),
      (await index.get(5)).added.getTime(),
      (await index.get(5)).kept.map((value) => `${typeof value === 'bigint' ? value : [...value]}`),
    ],
    rounded,
  );
}
