import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };

/**
 * A static host on loopback. Its `folder` and `manner` may be changed while it runs, and `intercept` may answer a
 * request itself, returning true, or give other bytes for a file. `log` has each request.
 */
export async function staticHost(folder, manner = 'ranges') {
  const host = { folder, manner, log: [], headers: {}, intercept: undefined };
  const server = createServer((request, response) => {
    const name = decodeURIComponent(new URL(request.url, 'http://host').pathname).replace(/\/$/, '/index.html');
    const path = join(host.folder, name);
    const entry = { name, range: request.headers.range, bytes: 0 };
    host.log.push(entry);
    const intercepted = host.intercept?.(name, response);
    if (intercepted === true) return;
    if (!intercepted && !existsSync(path)) return response.writeHead(404).end();
    let [status, body] = [200, intercepted || readFileSync(path)];
    const headers = { ...host.headers, 'content-type': TYPES[extname(name)] ?? 'application/octet-stream' };
    const compress = () => {
      body = gzipSync(body, { level: 1 });
      headers['content-encoding'] = 'gzip';
    };
    if (host.manner === 'ranges of the compressed file' || host.manner === 'compressed, no ranges') compress();
    const range = !host.manner.endsWith('no ranges') && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? '');
    if (range) {
      const [start, last] = [Number(range[1]), Math.min(Number(range[2]), body.length - 1)];
      if (start > last) return response.writeHead(416, { 'content-range': `bytes */${body.length}` }).end();
      headers['content-range'] = `bytes ${start}-${last}/${body.length}`;
      [status, body] = [206, body.subarray(start, last + 1)];
    }
    if (host.manner === 'compressed ranges') compress();
    entry.bytes = body.length;
    response.writeHead(status, headers).end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  host.url = `http://127.0.0.1:${server.address().port}/`;
  host.close = () => {
    server.closeAllConnections();
    server.close();
  };
  return host;
}

export const MANNERS = [
  'ranges',
  'no ranges',
  'compressed, no ranges',
  'compressed ranges',
  'ranges of the compressed file',
];
