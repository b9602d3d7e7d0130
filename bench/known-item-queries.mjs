// What a user might type with one document in mind. The queries are made from the documents with a fixed seed, in
// lower case:
//   whole    a title                                    typing   each keystroke of a title, from the third
//   typo     a title with one edit in a long word       words    a title's longer words, backwards
//   mixed    a title's longest word and two rare words of the text
// A hit is right if it has the intended title. While typing, any title that starts with the query is right.
const QUERIES = 400;
const TYPED_TITLES = 40;

export const plain = (text) =>
  text
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
const wordsOf = (text, length) =>
  [...new Set(plain(text).split(' '))].filter((word) => word.length >= length && /^[a-z]+$/.test(word));
const keystrokes = (title) => Array.from({ length: Math.min(title.length, 30) - 2 }, (_, i) => title.slice(0, i + 3));

function mistyped(title, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const word = pick([...title.matchAll(/[a-z]{5,}/g)]);
  if (!word) return undefined;
  const at = word.index + 1 + Math.floor(random() * (word[0].length - 2));
  const [head, tail, letter] = [title.slice(0, at), title.slice(at), pick('abcdefghijklmnopqrstuvwxyz')];
  const typed = head + pick([tail.slice(1), letter + tail, letter + tail.slice(1), tail[1] + tail[0] + tail.slice(2)]);
  return typed === title ? mistyped(title, random) : typed;
}

/** `holders` counts the documents that have each word. */
function mixed({ title, text }, holders) {
  const named = wordsOf(title, 4).sort((a, b) => b.length - a.length);
  const rare = wordsOf(text, 5)
    .filter((word) => !named.includes(word) && holders.get(word) > 2)
    .sort((a, b) => holders.get(a) - holders.get(b));
  return named.length > 0 && rare.length > 1 && `${rare[0]} ${rare[1]} ${named[0]}`;
}

/** For each kind, its queries as `{ query, isRight }`, where `isRight` takes a title made plain. */
export function knownItemQueries(documents) {
  let seed = 42;
  const random = () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return seed / 2 ** 32;
  };
  const holders = new Map();
  for (const { text } of documents)
    for (const word of wordsOf(text, 5)) holders.set(word, (holders.get(word) ?? 0) + 1);
  const wanted = documents
    .filter(({ title }) => plain(title))
    .map((document) => [random(), document])
    .sort((a, b) => a[0] - b[0])
    .map(([, document]) => document);
  const asking = (queryFor) =>
    wanted
      .map((document) => ({ query: queryFor(document), isRight: (title) => title === plain(document.title) }))
      .filter(({ query }) => query)
      .slice(0, QUERIES);
  return {
    whole: asking(({ title }) => title.toLowerCase()),
    typing: wanted
      .slice(0, TYPED_TITLES)
      .flatMap(({ title }) => keystrokes(title.toLowerCase()))
      .map((query) => ({ query, isRight: (title) => title.startsWith(plain(query)) })),
    typo: asking(({ title }) => mistyped(title.toLowerCase(), random)),
    words: asking(({ title }) => wordsOf(title, 4).length > 1 && wordsOf(title, 4).reverse().join(' ')),
    mixed: asking((document) => mixed(document, holders)),
  };
}
