import type { ReactNode } from 'react';

/** The settings and results of a tool that is in use. */
export function ToolCard({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ReactNode;
}) {
  return (
    <fieldset className="tool-card" aria-label={title}>
      <header>
        <strong>{title}</strong>
        <button type="button" className="plain close" aria-label={`Close ${title}`} onClick={onClose}>
          ×
        </button>
      </header>
      {children}
    </fieldset>
  );
}
