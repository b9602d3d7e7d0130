// current.ts in the build for browsers.
export { webPlatform as platform } from './web/adapter.js';
