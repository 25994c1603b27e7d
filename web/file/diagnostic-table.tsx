import type { Diagnostic } from '../api/shapes.ts';
import { AddressLink } from '../parts/address-link.tsx';
import { Table } from '../parts/table.tsx';

export function DiagnosticTable({
  diagnostics,
  withFile,
}: {
  diagnostics: Diagnostic[];
  withFile?: boolean;
}) {
  return (
    <Table columns={['Severity', 'Place', 'Message']} rows={diagnostics}>
      {({ severity, uri, line, column, message }) => (
        <>
          <td>
            <span className={severity === 'error' ? 'badge bad' : 'badge'}>{severity}</span>
          </td>
          <td className="code">
            {withFile && <AddressLink uri={uri} />} {line}:{column}
          </td>
          <td>{message}</td>
        </>
      )}
    </Table>
  );
}
