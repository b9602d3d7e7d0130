import { shardService } from './shard-service.js';
import { answerParent } from './thread.js';

answerParent(shardService);
