import { type ReactNode, useId } from 'react';

export function Panel({ title, note, children }: { title: string; note?: string; children: ReactNode }) {
  const heading = useId();
  return (
    <section className="panel" aria-labelledby={heading}>
      <header>
        <h2 id={heading}>{title}</h2>
        {note && <span className="quiet">{note}</span>}
      </header>
      {children}
    </section>
  );
}
