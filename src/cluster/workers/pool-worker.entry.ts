import { poolService } from './pool-service.js';
import { answerParent } from './thread.js';

answerParent(poolService);
