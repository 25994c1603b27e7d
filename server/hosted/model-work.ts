import type { Ask } from '../../model/nc/decisions.ts';
import type { ModelWork } from '../work/models/worker.ts';
import type { ModelWorkers } from '../work/models/workers.ts';
import type { ModelContext } from './context.ts';
import { hostedInputs } from './resolver.ts';

/** Runs an operation on whole models in a worker thread. By default it reads the hosted files as the caller. */
export function runModelWork(
  context: ModelContext,
  work: ModelWork,
  inputs = hostedInputs(context),
  ask?: Ask,
): ReturnType<ModelWorkers['run']> {
  return context.modelWorkers.run(context, work, inputs, ask);
}
