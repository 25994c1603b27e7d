import type { ComponentProps } from 'react';

/** The outline of each tool's icon, in a square of 20. */
const ICONS = {
  Fit: 'M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4M7.5 7.5h5v5h-5z',
  'Zoom in': 'M3 8.5a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0M12.5 12.5L17 17M6 8.5h5M8.5 6v5',
  'Zoom out': 'M3 8.5a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0M12.5 12.5L17 17M6 8.5h5',
  Measure: 'M2 13.5L13.5 2L18 6.5L6.5 18zM5.5 10l2 2M8.3 7.2l1.4 1.4M11 4.5l2 2',
  Section: 'M10 1.5v17M10 4H3v12h7M3 9l5-5M3 14l7-7M6 16l4-4M13 4h1M17 4v2M17 9v2M17 14v2M13 16h1',
  Explode: 'M10 2l7 3l-7 3l-7-3zM3 10l7 3l7-3M3 15l7 3l7-3',
  Colour: 'M10 2c3 4 5.5 6.5 5.5 10a5.5 5.5 0 0 1-11 0c0-3.5 2.5-6 5.5-10zM7.5 12a2.5 2.5 0 0 0 2.5 2.5',
  Hide: 'M2 10c4-7 12-7 16 0c-4 7-12 7-16 0zM4 17L16 3',
  Isolate: 'M3 10a7 7 0 1 0 14 0a7 7 0 1 0-14 0M8 8h4v4H8zM10 1v3M10 16v3M1 10h3M16 10h3',
  'Show all': 'M2 10c4-7 12-7 16 0c-4 7-12 7-16 0zM8 10a2 2 0 1 0 4 0a2 2 0 1 0-4 0',
  'Full screen': 'M12 3h5v5M17 3l-5.5 5.5M8 17H3v-5M3 17l5.5-5.5',
};

export function ToolButton({ name, ...button }: { name: keyof typeof ICONS } & ComponentProps<'button'>) {
  return (
    <button type="button" aria-label={name} title={name} {...button}>
      <svg viewBox="0 0 20 20" aria-hidden="true">
        <path d={ICONS[name]} />
      </svg>
      <span>{name}</span>
    </button>
  );
}
