/** A range of file offsets, which does not include `end`. */
export interface Span {
  start: number;
  end: number;
}

export interface EntrySpan extends Span {
  /** The range of each parameter, if the entry is a header entity. */
  parameters?: Span[] | undefined;
}

export interface SectionLayout {
  /** One per entry of the section, in order. */
  entries: EntrySpan[];
  /** Where its ENDSEC starts; undefined if the file has no such section. */
  close?: number;
  /** Where the whole section starts, or would go. */
  start: number;
}

/** Where the parts of an interface stand, so that one can be edited without touching the rest. */
export type Layout = Record<'header' | 'anchors' | 'references', SectionLayout>;
