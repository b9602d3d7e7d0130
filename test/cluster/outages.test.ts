// A quick share of what outages.slow.ts runs in full.
import { describeOutages } from './outages.js';

describeOutages({ rounds: 1, searches: 40, shardTimeout: 4000, pause: 300 });
