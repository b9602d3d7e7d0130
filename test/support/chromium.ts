import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe } from 'vitest';

const CHROMIUM =
  process.env.CHROMIUM ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);

/** `describe` for tests that need Chromium, on the path or named by CHROMIUM; without it they skip and say so. */
export function describeChromium(name, body) {
  if (CHROMIUM) return describe(name, body);
  if (process.env.REQUIRE_PEERS) throw new Error('chromium is not installed');
  process.stderr.write(`Skipped, as chromium is not installed: ${name}\n`);
  return describe.skip(name, body);
}

/** A headless browser, which the caller closes. */
export async function launchChromium() {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: CHROMIUM });
}
