// What programs usually do first. The build runs each of these to learn which declarations it needs.
//
//   node start-ups.mjs NAME MODULE FOLDER     prints the names that MODULE's `used` holds afterwards
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const BOOKS = Array.from({ length: 2000 }, (_, i) => ({
  id: `book-${i}`,
  title:
    i % 2 ? `The White Whale, Part ${i}` : "Ahab's Cafés³: a Café-Story of McÉloi's 1,000 Voyages, U.S.A. \u2013 海",
  text: 'Whales are hunted by sailors in ships. '.repeat(1 + (i % 3)),
}));
const SETTINGS = { plain: {}, app: { preset: 'app' } };

async function fill(indexer) {
  await indexer.add(BOOKS);
  await indexer.close();
}

const START_UPS = {
  async prepare({ Indexer }, folder) {
    for (const [name, settings] of Object.entries(SETTINGS))
      await fill(await Indexer.open(join(folder, name), settings));
  },
  async plain({ Index }, folder) {
    // An error must be reported even when no more files can be opened.
    await Index.open(join(folder, 'absent')).catch(() => {});
    const index = await Index.open(join(folder, 'plain'));
    index.search('the white whale omoo');
    index.search('+whale "hunted ships" sailors', { syntax: 'query' });
  },
  async box({ Index }, folder) {
    const index = await Index.open(join(folder, 'app'));
    for (const query of ['the white wha', 'whitewhale', "ahab's café³ \u2013 海", 'sea-sotry'])
      index.search(query, { prefix: true, fuzzy: 'auto' });
  },
  async writing({ Indexer }) {
    for (const settings of Object.values(SETTINGS)) {
      const indexer = Indexer.inMemory(settings);
      await fill(indexer);
      await indexer.openIndex();
    }
  },
};

const [name, path, folder] = process.argv.slice(2);
const module = await import(pathToFileURL(path).href);
await START_UPS[name](module.declared ?? module, folder);
process.stdout.write(JSON.stringify([...(module.used ?? [])]));
