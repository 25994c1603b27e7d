import type { Diagnostic } from '../../server/api.ts';
import { lineOf, readable } from '../address.ts';
import { AddressLink } from './address-link.tsx';
import { Table } from './table.tsx';

interface Props {
  diagnostics: (Pick<Diagnostic, 'severity' | 'line' | 'message'> & {
    uri?: string;
    path?: string;
    new?: boolean;
  })[];
  withFile?: boolean;
}

export function DiagnosticTable({ diagnostics, withFile }: Props) {
  return (
    <Table columns={['Severity', 'Place', 'Message']} rows={diagnostics} className="findings">
      {({ severity, uri, path, line, message, new: isNew }) => {
        const place = [path, withFile && uri && readable(uri), line > 0 && `line ${line}`]
          .filter(Boolean)
          .join(', ');
        return (
          <>
            <td>
              <span className={severity === 'error' ? 'badge bad' : 'badge warn'}>{severity}</span>{' '}
              {isNew && <span className="badge">new</span>}
            </td>
            <td>{uri && place ? <AddressLink uri={lineOf(uri, line)}>{place}</AddressLink> : place}</td>
            <td>{message}</td>
          </>
        );
      }}
    </Table>
  );
}
