const ESCAPES: Readonly<Record<string, string>> = { t: '\t', n: '\n', r: '\r', f: '\f' };

/** Resolves the backslash escapes of a Java properties file. */
const unescaped = (text: string): string =>
  text.replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, code: string | undefined, character: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[character] ?? character),
  );

function endsWithEscape(text: string): boolean {
  let count = 0;
  while (text[text.length - 1 - count] === '\\') count++;
  return count % 2 === 1;
}

/** The entries of a file in the format of Java's `Properties`, each with the line on which it starts. */
export function* parseProperties(lines: readonly string[]): Generator<{ key: string; value: string; line: number }> {
  for (let at = 0; at < lines.length; at++) {
    const line = at + 1;
    const parts = [lines[at].trimStart()];
    if (/^([#!]|$)/.test(parts[0])) continue;
    while (endsWithEscape(parts[parts.length - 1])) {
      parts.push((parts.pop() as string).slice(0, -1), (lines[++at] ?? '').trimStart());
    }
    const property = parts.join('');
    const [head, key] = /^([^\s=:]*)\s*[=:]?\s*/.exec(property) as RegExpExecArray;
    // Java keeps spaces after a value, but no file that we read means them unless they are escaped.
    const value = property.slice(head.length).trimEnd();
    const length = value.length + (endsWithEscape(value) ? 1 : 0);
    yield { key: unescaped(key), value: unescaped(property.slice(head.length, head.length + length)), line };
  }
}
