/** What the library throws, and the limits that it keeps to. */

export {
  /**
   * What every function throws for bad input. The `code` is stable, and the message gives the place, the cause
   * and the remedy. A fault inside a file is usually not thrown, but returned as a `Diagnostic`.
   *
   * @example
   * await fileContent('absent.stp').catch((error) => {
   *   if (!(error instanceof Failure && error.code === 'no-file')) throw error;
   * });
   */
  Failure,
} from '../failure.ts';
export {
  /**
   * The limits that apply unless others are given. `docs/limits.md` explains each.
   *
   * @example
   * const patient = defaultSource({ limits: { remoteIdleMs: 4 * defaultLimits.remoteIdleMs } });
   */
  defaultLimits,
} from '../limits.ts';
export {
  /**
   * The `Failure` for a model of which something is missing. Its `diagnostics` list every cause.
   *
   * @example
   * await flatten(resolver, 'assembly').catch((error) => {
   *   if (!(error instanceof Incomplete)) throw error;
   *   console.log(error.diagnostics);
   * });
   */
  Incomplete,
} from '../resolve/assemble.ts';
