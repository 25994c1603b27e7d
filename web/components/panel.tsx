import { type ReactNode, useId } from 'react';

interface Props {
  title: string;
  note?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Panel({ title, note, actions, children }: Props) {
  const heading = useId();
  return (
    <section className="panel" aria-labelledby={heading}>
      <header>
        <h2 id={heading}>{title}</h2>
        {note && <span className="quiet">{note}</span>}
        {actions && <div className="row last">{actions}</div>}
      </header>
      {children}
    </section>
  );
}
