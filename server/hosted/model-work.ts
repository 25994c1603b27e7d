import type { Ask } from '../../model/nc/decisions.ts';
import type { ModelResult, ModelWork } from '../work/models/worker.ts';
import type { ModelContext } from './context.ts';
import { hostedInputs } from './resolver.ts';

/** Runs an operation on whole models in a worker thread. By default it reads the hosted files as the caller. */
export function runModelWork<Work extends ModelWork>(
  context: ModelContext,
  work: Work,
  inputs = hostedInputs(context),
  ask?: Ask,
): Promise<ModelResult<Work>> {
  return context.modelWorkers.run(context, work, inputs, ask);
}
