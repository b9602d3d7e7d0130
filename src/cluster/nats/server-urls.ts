// The client reads only the host and the port of a server's URL. The rest is turned into its options here.
import { invalidOption } from '../../common/options.js';
import type { NatsOptions } from './options.js';

/** Groups: the scheme, the credentials, and the address. */
const SERVER_URL = /^(?:([a-z][a-z0-9+.-]*):\/\/)?(?:(.*)@)?(.*)$/is;

/** A lone `%` is taken as it stands. */
function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** `user:password`, or a token. */
function credentialsIn(text: string): Record<string, string> {
  const colon = text.indexOf(':');
  if (colon < 0) return { token: unescaped(text) };
  return { user: unescaped(text.slice(0, colon)), pass: unescaped(text.slice(colon + 1)) };
}

/** The options with what the URLs ask for. The URLs lose their credentials, so that no message can show them. */
export function withUrlOptions(connection: NatsOptions['connection']): Record<string, unknown> {
  const servers: unknown[] = [connection.servers].flat();
  if (!servers.every((server) => typeof server === 'string'))
    throw invalidOption('servers must be a URL or a list of URLs');
  const urls = servers.map((server) => SERVER_URL.exec(server.trim()) as RegExpExecArray);
  const [secret, ...others] = new Set(urls.flatMap(([, , credentials]) => credentials || []));
  if (others.length > 0)
    throw invalidOption("the servers' URLs hold different credentials, but a connection has one set");
  const needsTls = urls.some(([, scheme]) => scheme?.toLowerCase() === 'tls');
  if (needsTls && connection.tls !== undefined && !connection.tls) {
    throw invalidOption('a tls:// server needs TLS, but the tls option turns it off');
  }
  const given = Object.entries(connection).filter(([, value]) => value !== undefined);
  return {
    ...(secret !== undefined && credentialsIn(secret)),
    ...(needsTls && { tls: {} }),
    ...Object.fromEntries(given),
    servers: urls.map(([, scheme, , address]) => (scheme ? `${scheme}://${address}` : address)),
  };
}
