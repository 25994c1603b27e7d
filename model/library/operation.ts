/** What the library's operations have in common: each takes a resolver, an address and options. */
import { type Address, address, uriOf } from './addresses.ts';
import { amount, type Fields, flag, optionsOf, requireArguments } from './arguments.ts';
import { aResolver } from './resolver.ts';

type Operation = (...args: never[]) => unknown;
export type OptionsOf<Inner extends Operation, Position extends number = 2> = NonNullable<
  Parameters<Inner>[Position]
>;
export type ResultOf<Inner extends Operation> = Promise<Awaited<ReturnType<Inner>>>;

/** The options of the operations that tell a change from noise. */
export const SAMENESS = { tolerance: amount, exact: flag };

/** Checks the arguments of an operation, and gives the absolute URI of its model. */
export function checkedUri<Options>(
  caller: string,
  resolver: unknown,
  model: Address,
  options: Options,
  fields: NoInfer<Fields<Options>>,
): string {
  requireArguments(caller, {
    resolver: [resolver, aResolver],
    address: [model, address],
    options: [options, optionsOf(fields)],
  });
  return uriOf(model);
}
