// The package as users get it: packed, and installed in a folder outside the checkout.
import { execFileSync, execSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ROOT, scratchFolder } from '../support/files.js';

const TOOLS = join(ROOT, 'test/package/tools');
const INSTALL = '--ignore-scripts --no-audit --no-fund --loglevel=error';
/** Nothing may be found through the test runner's settings. */
export const env = { ...process.env, NODE_PATH: '', NODE_OPTIONS: '', NODE_ENV: undefined };

export const shell = (command, cwd) => execSync(command, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
export const node = (args, cwd) => execFileSync(process.execPath, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

export const tool = (name) => createRequire(join(TOOLS, 'package.json'))(name);
export const toolPath = (path) => join(TOOLS, 'node_modules', path);

/** Packs a copy without its scripts, since `prepare` would build dist/ anew under the other tests. */
function pack(destination) {
  const copy = scratchFolder();
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: undefined }));
  cpSync(join(ROOT, 'dist'), join(copy, 'dist'), { recursive: true });
  shell(`npm pack --silent --pack-destination "${destination}"`, copy);
}

/** A CommonJS project that has the package, the other packages named, and the files of programs/. */
export function newProject(...packages) {
  const folder = scratchFolder();
  pack(folder);
  const tarball = join(folder, readdirSync(folder)[0]);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  shell(`npm install ${INSTALL} "${tarball}" ${packages.join(' ')}`, folder);
  cpSync(join(ROOT, 'test/package/programs'), folder, { recursive: true });
  return { folder, tarball };
}
