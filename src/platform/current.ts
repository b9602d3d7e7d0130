// The one place where the engine meets an adapter.
export { nodePlatform as platform } from './node/adapter.js';
