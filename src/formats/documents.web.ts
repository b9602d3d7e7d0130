// documents.ts in the build for browsers: the readers of files need Node.
export { noFiles as readDocuments } from '../platform/web/adapter.js';
export { READ_OPTIONS } from './read-options.js';
