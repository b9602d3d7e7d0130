import { toRecord } from '../../common/errors.js';
import { platform } from '../../platform/current.js';
import { answerParent } from '../../platform/node/worker-port.js';
import { Pacer } from '../../platform/pacer.js';
import { builtInPipeline } from '../kept-pipeline.js';
import type { Job, WorkerSetup } from './jobs.js';
import { JobRunner } from './jobs.js';

answerParent(({ path, settings, batchBytes }: WorkerSetup) => {
  const pipeline = builtInPipeline(settings);
  const runner = new JobRunner(platform.openFolder(path), settings, pipeline, batchBytes, new Pacer(Infinity));
  return (job: Job) =>
    runner.run(job).then(
      (result) => ({ result }),
      (error: unknown) => ({ error: toRecord(error) }),
    );
});
