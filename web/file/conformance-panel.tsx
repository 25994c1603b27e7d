import { useNavigate } from 'react-router';
import type { Conformance } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Checkbox } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { useAddressWith, useParameter } from '../components/query-link.tsx';
import { count } from '../quantity.ts';

export function ConformancePanel({ address }: { address: string }) {
  const [navigate, addressWith] = [useNavigate(), useAddressWith()];
  const withRules = useParameter('rules') !== '0';
  return (
    <Panel
      title="Conformance"
      note="this file and all that it leads to, against their EXPRESS schemas"
      actions={
        <Checkbox
          label="With rules"
          checked={withRules}
          onChange={() => navigate(addressWith({ rules: withRules ? '0' : null }))}
        />
      }
    >
      <Loaded query={useApi('GET /check', { uri: address, rules: withRules ? '1' : '0' })} what="the check">
        {({ diagnostics, conformance }) => (
          <>
            <Verdict {...conformance} />
            <DiagnosticTable
              diagnostics={diagnostics}
              withFile={conformance.files.length > 1 || diagnostics.some(({ code }) => code === 'bad-schema')}
            />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

function Verdict({ conforms, files, rules, classes }: Conformance) {
  const schemas = [...new Set(files.flatMap(({ schema }) => schema ?? []))];
  if (schemas.length === 0)
    return (
      <p className="padded row">
        <span className="badge">Not checked</span>
        {files.length > 0 ? 'No usable schema is at hand.' : 'There is no instance to check.'}
      </p>
    );
  const [tone, verdict] =
    conforms === null
      ? ['warn', 'Partly checked']
      : conforms
        ? ['good', 'Conforms']
        : ['bad', 'Does not conform'];
  return (
    <div className="padded stack">
      <p className="row">
        <span className={`badge ${tone}`}>{verdict}</span>
        <code>{schemas.join(', ')}</code>
      </p>
      <p className="quiet">
        {rules
          ? `${count(rules.evaluated, 'rule')} evaluated, ${rules.broken.toLocaleString('en')} broken, ${rules.unevaluated.toLocaleString('en')} could not be evaluated.`
          : 'Rules were left out.'}
        {classes && ` Part 29 conformance classes: ${classes.join(', ') || 'none'}.`}
      </p>
    </div>
  );
}
