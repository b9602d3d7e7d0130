// Draws the tables of peers.mjs and everyday.mjs.
const PEER_MEASURES = {
  'Top-10 union': 'union µs',
  'Top-10 intersection': 'intersection µs',
  'Top-10 phrase': 'phrase µs',
  Indexing: 'index s',
};
const SIZE = { width: 760, left: 160, longestBar: 300, bar: 9, row: 28, top: 62 };
const COLOURS = ['#b8651b', '#aab2bc'];

const luceneIn = (object) => Object.keys(object).find((name) => name.startsWith('Lucene'));

/** Each comparison with Lucene, with our time and then theirs. */
function comparisons({ peers = {}, everyday = {} }) {
  const lucene = peers.airedale && luceneIn(peers);
  const basic = Object.entries(lucene ? PEER_MEASURES : {}).map(([label, column]) => {
    return { label, lucene, unit: column.split(' ')[1], times: [peers.airedale[column], peers[lucene][column]] };
  });
  const others = Object.entries(everyday).flatMap(([label, row]) => {
    const column = luceneIn(row);
    return column
      ? { label, lucene: column.replace(' µs', ''), unit: 'µs', times: [row['airedale µs'], row[column]] }
      : [];
  });
  return [...basic, ...others];
}

const text = (x, y, content, more = '') => `<text x="${x}" y="${y}"${more}>${content}</text>`;
const rect = (x, y, width, fill) => `<rect x="${x}" y="${y}" width="${width}" height="${SIZE.bar}" fill="${fill}"/>`;

/** An SVG with a pair of bars for each comparison, each pair on its own scale. */
export function chart(tables, title) {
  const { width, left, longestBar, bar, row, top } = SIZE;
  const rows = comparisons(tables);
  if (rows.length === 0) throw new Error('--chart needs the part peers or everyday, with Airedale and Lucene');
  const pairs = rows.flatMap(({ label, unit, times }, i) => {
    const y = top + i * row;
    const [ours, theirs] = times.map((time) => time.toLocaleString('en'));
    const lengthOf = (time) => Math.max(1, Math.round((longestBar * time) / Math.max(...times)));
    return [
      text(left - 10, y + 13, label, ' text-anchor="end"'),
      ...times.map((time, side) => rect(left, y + side * bar, lengthOf(time), COLOURS[side])),
      text(
        left + longestBar + 55,
        y + 13,
        `${(times[1] / times[0]).toFixed(1)}×`,
        ' text-anchor="end" font-weight="bold"',
      ),
      text(left + longestBar + 70, y + 13, `${ours} against ${theirs} ${unit}`),
    ];
  });
  const legend = ['Airedale', rows[0].lucene].flatMap((name, side) => [
    rect(left + side * 110, 37, 20, COLOURS[side]),
    text(left + side * 110 + 26, 46, name),
  ]);
  const height = top + rows.length * row;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="sans-serif" font-size="13" role="img">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(left, 22, `${title}; shorter is faster`, ' font-weight="bold"'),
    ...legend,
    ...pairs,
    '</svg>\n',
  ].join('\n');
}
