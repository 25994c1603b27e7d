import { Fragment, type ReactNode } from 'react';

/** A section of the properties panel, which can be folded. */
export function Fold({
  title,
  isOpen = true,
  children,
}: {
  title: string;
  isOpen?: boolean;
  children: ReactNode;
}) {
  return (
    <details className="fold" open={isOpen}>
      <summary>{title}</summary>
      {children}
    </details>
  );
}

/** Terms and their values. A term without a value is left out. */
export function Facts({ facts }: { facts: [term: string, value: ReactNode][] }) {
  return (
    <dl>
      {facts
        .filter(([, value]) => value)
        .map(([term, value]) => (
          <div key={term}>
            <dt>{breakable(term)}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

/** Lets a line break between the words of a name such as `ThermalTransmittance`. */
function breakable(term: string): ReactNode {
  return term.split(/(?<=[a-z_])(?=[A-Z])/).map((word, at) => (
    <Fragment key={at}>
      {at > 0 && <wbr />}
      {word}
    </Fragment>
  ));
}
