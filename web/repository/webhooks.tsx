import { useState } from 'react';
import type { WebhookSummary } from '../../server/api.ts';
import { parametersOf } from '../address.ts';
import type { BodyOf } from '../api/client.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { CopyField } from '../components/copy-field.tsx';
import { Checkbox, Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { Time } from '../components/time.tsx';
import { useRepository } from './frame.tsx';

type WebhookEvent = NonNullable<BodyOf<'POST /repos/:owner/:repo/webhooks'>['events']>[number];

const EVENTS: Record<WebhookEvent, string> = {
  push: 'a branch or tag moves',
  audit: 'an audit ends',
  dependency: 'a file that this repository uses changes',
};

export function Webhooks() {
  const parameters = parametersOf(useRepository());
  return (
    <Panel title="Webhooks" note="signed POST requests to another system">
      <Loaded query={useApi('GET /repos/:owner/:repo/webhooks', parameters)} what="the webhooks">
        {({ webhooks }) =>
          webhooks.length === 0 ? (
            <p className="padded quiet">None.</p>
          ) : (
            webhooks.map((webhook) => <Entry key={webhook.id} webhook={webhook} />)
          )
        }
      </Loaded>
      <ActionForm
        submit="Add the webhook"
        failure="No webhook was added"
        resets
        act={async ({ url = '', ...ticked }) => {
          if (Object.keys(ticked).length === 0)
            throw new Error('It would never be called. Tick at least one event.');
          const { secret } = await change('POST /repos/:owner/:repo/webhooks', {
            ...parameters,
            body: { url, events: Object.keys(ticked) as WebhookEvent[] },
          });
          return (
            <Notice tone="good" title="Copy the secret now: it is shown only once">
              <CopyField label="Secret" text={secret} />
            </Notice>
          );
        }}
      >
        <Field label="Address to call" name="url" type="url" placeholder="https://" />
        <fieldset>
          <legend>Events</legend>
          {Object.entries(EVENTS).map(([event, meaning]) => (
            <Checkbox key={event} name={event} label={`${event}:`} hint={meaning} defaultChecked />
          ))}
        </fieldset>
      </ActionForm>
    </Panel>
  );
}

function Entry({ webhook }: { webhook: WebhookSummary }) {
  const parameters = { ...parametersOf(useRepository()), id: webhook.id };
  const [isOpen, setOpen] = useState(false);
  const query = useApi('GET /repos/:owner/:repo/webhooks/:id', parameters, { enabled: isOpen });
  return (
    <>
      <div className="padded row">
        <code>{webhook.url}</code>
        <span className="quiet">{webhook.events.join(', ')}</span>
        <button type="button" className="last" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          Deliveries
        </button>
        <ActionButton
          act={() => {
            setOpen(false);
            return change('DELETE /repos/:owner/:repo/webhooks/:id', parameters);
          }}
        >
          Remove
        </ActionButton>
      </div>
      {isOpen && (
        <Loaded query={query} what="the deliveries">
          {({ deliveries }) => (
            <Table
              columns={['When', 'Event', 'Attempts', 'Outcome']}
              rows={deliveries}
              empty="Nothing has been sent yet."
            >
              {({ at, event, attempts, delivered, outcome }) => (
                <>
                  <td>
                    <Time at={at} />
                  </td>
                  <td>{event}</td>
                  <td>{attempts}</td>
                  <td className={delivered ? undefined : 'failed'}>{outcome ?? 'waiting'}</td>
                </>
              )}
            </Table>
          )}
        </Loaded>
      )}
    </>
  );
}
