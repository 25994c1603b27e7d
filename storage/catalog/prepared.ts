import type { Compilable, CompiledQuery } from 'kysely';
import type { Catalog } from './tables.ts';

/**
 * For a look-up that nearly every request makes, since building a query takes longer than running it.
 * `build` is called once for each catalog, with stand-ins that it may only pass on as the values of conditions.
 */
export function prepared<Values extends string[], Row>(
  build: (catalog: Catalog, ...values: Values) => Compilable<Row>,
): (catalog: Catalog, ...values: Values) => Promise<Row[]> {
  const built = new WeakMap<Catalog, { query: CompiledQuery<Row>; places: number[] }>();
  return async (catalog, ...values) => {
    let known = built.get(catalog);
    if (!known) {
      const standIns = values.map((_, at) => `\0${at}`) as Values;
      const query = build(catalog, ...standIns).compile();
      known = { query, places: query.parameters.map((parameter) => standIns.indexOf(parameter as string)) };
      built.set(catalog, known);
    }
    const { query, places } = known;
    const parameters = places.map((place, at) => (place < 0 ? query.parameters[at] : values[place]));
    return (await catalog.executeQuery<Row>({ ...query, parameters })).rows;
  };
}
