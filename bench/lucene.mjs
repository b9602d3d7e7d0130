// Finds Lucene, and compiles the programs in engines/ against it.
import { existsSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { emptyFolder, engineFile, runQuietly, unpackDebian, WORK } from './support.mjs';

function debianJars(name) {
  const jars = join(WORK, name, 'usr/share/java');
  if (!existsSync(jars)) unpackDebian([name], join(WORK, name));
  return join(jars, '*');
}

export const debianLucene = () => debianJars('liblucene8-java');

/** `java` is the command with its flags. A `javac` is taken from the same folder. */
export function luceneCommand(program, { classPath = debianLucene(), java }) {
  const [command, ...flags] = java.split(' ');
  const classes = emptyFolder('classes');
  const path = [classes, classPath, debianJars('libgoogle-gson-java')].join(delimiter);
  const sources = [`${program}.java`, 'Timing.java'].map(engineFile);
  runQuietly(join(dirname(command), 'javac'), '-cp', path, '-d', classes, ...sources);
  return [command, ...flags, '-cp', path, program];
}
