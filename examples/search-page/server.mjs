// npm run example [-- PORT]: a catalogue that searches as you type, served on loopback.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { AiredaleError } from 'airedale';
import { resultsFor } from './catalogue.mjs';

const FILES = new Map([
  ['/', ['index.html', 'text/html']],
  ['/page.js', ['page.js', 'text/javascript']],
  ['/page.css', ['page.css', 'text/css']],
]);

const server = createServer((request, response) => {
  const send = (status, type, body) =>
    response
      .writeHead(status, { 'content-type': `${type}; charset=utf-8`, 'content-security-policy': "default-src 'self'" })
      .end(body);
  const [path, query] = request.url.split(/\?(.*)/s);
  const [file, type] = FILES.get(path) ?? [];
  if (file) return send(200, type, readFileSync(new URL(file, import.meta.url)));
  if (path !== '/search') return send(404, 'text/plain', 'Not found');
  try {
    send(200, 'application/json', JSON.stringify(resultsFor(new URLSearchParams(query))));
  } catch (error) {
    send(error instanceof AiredaleError ? 400 : 500, 'text/plain', error.message);
  }
});
server.listen(Number(process.argv[2] ?? 8080), '127.0.0.1', () =>
  console.log(`Open http://127.0.0.1:${server.address().port}/`),
);
