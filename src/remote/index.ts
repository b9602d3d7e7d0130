export { RemoteIndex, type RemoteIndexOptions } from './remote-index.js';
