// npm run example:site [-- PORT]: builds the site, and serves its files as any static host would.
import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSite } from './build.mjs';

const SITE = fileURLToPath(new URL('dist', import.meta.url));
const TYPES = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.txt': 'text/plain',
  '.svg': 'image/svg+xml',
};

function serveFile(request, response) {
  // A parsed URL's path has no `..` left in it.
  const path = join(SITE, (URL.parse(request.url, 'http://site')?.pathname ?? '/').replace(/\/$/, '/index.html'));
  const file = statSync(path, { throwIfNoEntry: false });
  if (!file?.isFile()) return response.writeHead(404).end('Not found');
  response.setHeader('content-type', TYPES[extname(path)] ?? 'application/octet-stream');
  const range = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? '');
  if (!range) return createReadStream(path).pipe(response);
  const [start, end] = [Number(range[1]), Math.min(Number(range[2]), file.size - 1)];
  if (start > end) return response.writeHead(416).end();
  response.writeHead(206, { 'content-range': `bytes ${start}-${end}/${file.size}` });
  createReadStream(path, { start, end }).pipe(response);
}

console.log(`Indexed ${await buildSite(SITE)} sections into ${SITE}`);
const server = createServer((request, response) => {
  try {
    serveFile(request, response);
  } catch {
    response.writeHead(404).end('Not found');
  }
});
server.listen(Number(process.argv[2] ?? 3000), '127.0.0.1', () => {
  console.log(`Open http://127.0.0.1:${server.address().port}/`);
});
