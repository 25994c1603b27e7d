/** Writes the units of STEP and IFC as people do, such as `kg/m³`. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { enumerationAt, stringAt } from '../../graph/records.ts';
import { unitElements, unitName } from '../../graph/units.ts';

const tableOf = (text: string): Map<string, string> =>
  new Map(text.split(/,\s*/).map((entry) => entry.split('=') as [string, string]));

const PREFIXES =
  tableOf(`exa=E, peta=P, tera=T, giga=G, mega=M, kilo=k, hecto=h, deca=da, deci=d, centi=c, milli=m,
  micro=µ, nano=n, pico=p, femto=f, atto=a`);
const SI_SYMBOLS =
  tableOf(`metre=m, square_metre=m², cubic_metre=m³, gram=g, second=s, ampere=A, kelvin=K, mole=mol,
  candela=cd, radian=rad, steradian=sr, hertz=Hz, newton=N, pascal=Pa, joule=J, watt=W, coulomb=C, volt=V, farad=F,
  ohm=Ω, siemens=S, weber=Wb, tesla=T, henry=H, degree_celsius=°C, lumen=lm, lux=lx, becquerel=Bq, gray=Gy, sievert=Sv`);
const OTHER_SYMBOLS = tableOf(`inch=in, foot=ft, yard=yd, square inch=in², square foot=ft², cubic inch=in³,
  cubic foot=ft³, cubic yard=yd³, pound=lb, ounce=oz, degree=°, degrees=°, minute=min, hour=h, litre=L`);
/** Revit states these in base units, in which nobody knows them. */
const USUAL_FORMS = tableOf('kg/(K·s³)=W/(m²·K), kg·m/(K·s³)=W/(m·K)');
const SI_NAME = new RegExp(`^(${[...PREFIXES.keys()].join('|')})?(.+)$`);
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

/** Gives undefined for what is no unit, or has no name. */
export function unitSymbol(graph: InstanceGraph, unit: number): string | undefined {
  if (graph.is(unit, /^IFCMONETARYUNIT$/))
    return (
      stringAt(graph, unit, 'IFCMONETARYUNIT.Currency') ||
      enumerationAt(graph, unit, 'IFCMONETARYUNIT.Currency') ||
      undefined
    );
  return namedSymbol(graph, unit) ?? derivedSymbol(graph, unitElements(graph, unit));
}

function namedSymbol(graph: InstanceGraph, unit: number): string | undefined {
  const name = unitName(graph, unit);
  if (!name) return undefined;
  const [, prefix = '', base = ''] = SI_NAME.exec(name) ?? [];
  const symbol = SI_SYMBOLS.get(base);
  return symbol ? (PREFIXES.get(prefix) ?? '') + symbol : (OTHER_SYMBOLS.get(name.replace('_', ' ')) ?? name);
}

export function derivedSymbol(
  graph: InstanceGraph,
  elements: ReturnType<typeof unitElements>,
): string | undefined {
  const [above, below] = [[] as string[], [] as string[]];
  for (const { unit, exponent } of elements) {
    const symbol = namedSymbol(graph, unit);
    if (!symbol || exponent === undefined) return undefined;
    if (exponent !== 0) (exponent > 0 ? above : below).push(raised(symbol, Math.abs(exponent)));
  }
  // The elements are a set, so their order in the file means nothing.
  const [top, bottom] = [above, below].map((symbols) => symbols.sort().join('·'));
  if (!bottom) return top || undefined;
  const symbol = `${top || '1'}/${below.length > 1 ? `(${bottom})` : bottom}`;
  return USUAL_FORMS.get(symbol) ?? symbol;
}

function raised(symbol: string, power: number): string {
  if (power === 1) return symbol;
  const base = /[²³ ]/.test(symbol) ? `(${symbol})` : symbol;
  return base + (SUPERSCRIPTS[power] ?? `^${power}`);
}
