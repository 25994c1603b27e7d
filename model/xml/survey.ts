/** The first of two passes over a document: all that can be known without its schema. */
import type { Content } from '../content/content.ts';
import type { Limits } from '../limits.ts';
import { type Element, partsOf, type Space, type XmlPosition } from './elements.ts';
import { readHeader, type XmlHeader } from './header.ts';

export interface XmlSurvey {
  header: XmlHeader;
  belongs: Space;
  counts: { header: number; AIM: number; ARM: number; loose: number };
  /** The ids of the instances, each with the position at which it is first given. */
  ids: Map<string, XmlPosition>;
  /** The greatest N of any `id-N`, given or referred to. */
  greatest: number;
}

/** Only a spelling that a number has one of, so that no two ids share a number. */
export function numberOf(id: string): number | undefined {
  return /^id-[1-9]\d{0,14}$/.test(id) ? Number(id.slice(3)) : undefined;
}

export async function surveyXml(text: Content, limits: Limits): Promise<XmlSurvey> {
  const unprefixed: Space = ({ prefix }) => prefix === '';
  let element: Element | undefined;
  for await (const part of partsOf(text, limits, unprefixed)) {
    if (part.kind !== 'header') continue;
    element = part.element;
    break;
  }
  const header = await readHeader(element, limits);
  const belongs: Space =
    header.namespaces.length > 0 ? ({ uri }) => header.namespaces.includes(uri) : unprefixed;
  const survey: XmlSurvey = {
    header,
    belongs,
    counts: { header: 0, AIM: 0, ARM: 0, loose: 0 },
    ids: new Map(),
    greatest: 0,
  };
  const note = ({ attributes, children, line, column }: Element): void => {
    const [id, href] = [attributes.get('id'), attributes.get('href')];
    if (id !== undefined && !survey.ids.has(id)) survey.ids.set(id, { line, column });
    survey.greatest = Math.max(survey.greatest, numberOf(id ?? href?.trim().slice(1) ?? '') ?? 0);
    children.forEach(note);
  };
  for await (const { kind, element } of partsOf(text, limits, belongs)) {
    if (kind === 'header' || kind === 'loose') survey.counts[kind]++;
    if (kind === 'data') survey.counts[element.name as 'AIM' | 'ARM']++;
    else if (kind !== 'header') note(element);
  }
  return survey;
}
