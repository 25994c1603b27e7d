import { type ReactNode, useState } from 'react';

/** Rows are shown this many at a time, because a generated file can have a hundred thousand anchors. */
const ROWS_AT_A_TIME = 200;

interface Props<Row> {
  columns: string[];
  rows: Row[];
  className?: string;
  /** The text that is shown if there are no rows. */
  empty?: ReactNode;
  /** The cells of one row. */
  children: (row: Row) => ReactNode;
}

export function Table<Row>({ columns, rows, className, empty, children }: Props<Row>) {
  const [shown, setShown] = useState(ROWS_AT_A_TIME);
  if (rows.length === 0) return empty && <p className="padded quiet">{empty}</p>;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div className="scrolls" tabIndex={0}>
      <table className={className}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, shown).map((row, index) => (
            <tr key={index}>{children(row)}</tr>
          ))}
        </tbody>
      </table>
      {rows.length > shown && (
        <p className="padded">
          <button type="button" onClick={() => setShown(shown + ROWS_AT_A_TIME)}>
            Show more ({(rows.length - shown).toLocaleString('en')} left)
          </button>
        </p>
      )}
    </div>
  );
}
