import { describeOutages } from './outages.js';

describeOutages({ rounds: 4, searches: 400, shardTimeout: undefined, pause: 3000 });
