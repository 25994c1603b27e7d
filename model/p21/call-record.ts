/**
 * A link file records the arguments of the `link` call that made it, so that an audit can make it again:
 *
 *     !LINK_ARGUMENTS(MODEL('plan.stp'),MODEL('piece.stp'),JSON('"as-is"'));
 */
import { type Entity, is, type Value } from './value.ts';

export const LINK_ARGUMENTS = '!LINK_ARGUMENTS';

export type Argument = { model: string } | { json: unknown };

export function withLinkArguments(header: Entity[], args: Argument[]): Entity[] {
  const parameters = args.map(
    (arg): Value =>
      'model' in arg
        ? { type: 'MODEL', value: arg.model }
        : { type: 'JSON', value: JSON.stringify(arg.json ?? null) },
  );
  return [...header.filter(({ type }) => type !== LINK_ARGUMENTS), { type: LINK_ARGUMENTS, parameters }];
}

/** With addresses as they are written. What is not JSON is given as the text that it is. */
export function linkArguments(header: Entity[]): Argument[] | undefined {
  return header
    .find(({ type }) => type === LINK_ARGUMENTS)
    ?.parameters.map((parameter) => {
      const text = is(parameter, 'type') ? String(parameter.value) : '';
      if (is(parameter, 'type') && parameter.type === 'MODEL') return { model: text };
      try {
        return { json: JSON.parse(text) };
      } catch {
        return { json: text };
      }
    });
}
