// One program for every way of shipping. It needs each thing that the package loads late: the writer with its kernels
// and threads, a stemmer, a stop list, the codec for dates, and the readers of CSV, HTML and a rare encoding.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AiredaleError, Index, Indexer } from 'airedale';
import { SearchPool } from 'airedale/cluster';
import { TermPipeline } from 'airedale/terms';

async function fill(folder) {
  const options = { stemmer: 'german', stopwords: 'de', attributes: { added: 'date' }, threads: 2 };
  const indexer = await Indexer.open(join(folder, 'shop.idx'), options);
  const text = (id) => `Die Töpfe und Pfannen aus dem Regal r${id % 97} im Lager l${id % 13}`;
  await indexer.add(Array.from({ length: 20_000 }, (_, id) => ({ id, text: text(id) })));
  await indexer.add({ id: 'kettle', text: 'Ein Kessel aus Kupfer', added: new Date(0) });
  writeFileSync(join(folder, 'more.csv'), Buffer.from('id,text\nbook,\xcb\xce\xc9\xc7\xc1\n', 'latin1'));
  await indexer.addFiles(join(folder, 'more.csv'), { encoding: 'koi8-r' });
  await indexer.addFiles([Buffer.from('<p>Tee&shy;kanne &amp; Sieb')], { format: 'html' });
  await indexer.close();
}

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), 'airedale-shop-'));
  try {
    await fill(folder);
    const index = await Index.open(join(folder, 'shop.idx'));
    const pool = await SearchPool.open(join(folder, 'shop.idx'), { workers: 1 });
    const found = {
      documents: index.stats().documents,
      added: index.search('des Kessels').hits[0].document.added.getTime(),
      best: index.search('Topf r5 l7', { limit: 3 }).hits.map(({ id, score }) => [id, score]),
      fromFiles: index.search('книга Siebe', { count: true }).total,
      fromPool: (await pool.search('kupfer')).hits[0].id,
      terms: new TermPipeline({ stemmer: 'french', stopwords: 'fr' }).terms('les chevaux'),
      isTyped: await Index.open(join(folder, 'none')).catch((error) => error instanceof AiredaleError),
    };
    await Promise.all([index.close(), pool.close()]);
    return found;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
