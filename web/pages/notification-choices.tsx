import type { Notification } from '../../server/api.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionForm, type Fields } from '../components/action.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';

const LABELS: Record<Notification['kind'], string> = {
  proposal: 'A new proposal',
  comment: 'A comment',
  review: 'A review that you are asked for',
  audit: 'A failed audit',
  dependency: 'A change to a part that you use',
  offer: 'A repository that is offered to you',
};
const KINDS = Object.keys(LABELS) as Notification['kind'][];

async function save(fields: Fields) {
  const chosen = KINDS.map((kind) => [
    kind,
    { app: `${kind}.app` in fields, mail: `${kind}.mail` in fields },
  ]);
  await change('PATCH /user/notifications', { body: Object.fromEntries(chosen) });
  return <Notice tone="good" title="Your choices are saved" />;
}

export function NotificationChoices() {
  return (
    <Panel title="Notifications" note="mail needs a verified address">
      <Loaded query={useApi('GET /user/notifications', {})} what="your choices">
        {(choices) => (
          <ActionForm submit="Save the choices" failure="Your choices were not saved" act={save}>
            <Table columns={['Tell me of', 'In the app', 'By mail']} rows={KINDS} className="wide">
              {(kind) => (
                <>
                  <td>{LABELS[kind]}</td>
                  {(['app', 'mail'] as const).map((place) => (
                    <td key={place}>
                      <input
                        type="checkbox"
                        name={`${kind}.${place}`}
                        aria-label={`${LABELS[kind]}, ${place === 'app' ? 'in the app' : 'by mail'}`}
                        defaultChecked={choices[kind][place]}
                      />
                    </td>
                  ))}
                </>
              )}
            </Table>
          </ActionForm>
        )}
      </Loaded>
    </Panel>
  );
}
