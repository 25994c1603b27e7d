/** File offsets, the end exclusive. */
export interface Span {
  start: number;
  end: number;
}

export interface EntrySpan extends Span {
  /** Of a header entity. */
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
