import { useLocation, useNavigate } from 'react-router';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Pager, useAddressWith, useParameter } from '../components/query-link.tsx';
import { InstanceText } from '../components/value-text.tsx';
import { count } from '../quantity.ts';

export function InstancesPanel({ address }: { address: string }) {
  const [type, from] = [useParameter('type'), useParameter('from')];
  const [navigate, addressWith, { search }] = [useNavigate(), useAddressWith(), useLocation()];
  return (
    <Loaded query={useApi('GET /instances', { uri: address, type, from })} what="the instances">
      {({ total, types, instances, next }) => (
        <Panel
          title={count(total, 'instance')}
          note="follow a number, into other files too"
          actions={
            <>
              <select
                aria-label="Type"
                value={type}
                onChange={(event) => navigate(addressWith({ type: event.target.value, from: null }))}
              >
                <option value="">All types</option>
                {Object.keys(types)
                  .sort()
                  .map((name) => (
                    <option key={name} value={name}>{`${name} (${types[name]})`}</option>
                  ))}
              </select>
              <form
                action={(fields) => navigate({ search, hash: String(fields.get('id')).replace(/^#?/, '#') })}
              >
                <input
                  name="id"
                  aria-label="Go to an instance"
                  placeholder="Go to #…"
                  required
                  pattern="#?\d+"
                  size={12}
                />
              </form>
            </>
          }
        >
          {instances.length === 0 && <p className="padded quiet">This file holds no instance itself.</p>}
          <ul className="list dense code">
            {instances.map((instance) => (
              <li key={instance.id}>
                <p>
                  <InstanceText instance={instance} file={address} />{' '}
                  {'cut' in instance && <span className="badge">long: follow its number</span>}
                </p>
              </li>
            ))}
          </ul>
          <Pager next={next} />
        </Panel>
      )}
    </Loaded>
  );
}
