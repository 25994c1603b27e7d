/** The buttons that mend the cause of a finding, in the repository whose page is open. */
import { Link, useNavigate } from 'react-router';
import type { FileInterface, Occurrence } from '../../server/api.ts';
import {
  addressOf,
  baseName,
  followable,
  pageOf,
  parametersOf,
  parentOf,
  placeAt,
  proposalAddress,
  type RepositoryPath,
} from '../address.ts';
import { send } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import { withQuery } from '../api/request.ts';
import { isAssembly } from '../assembly/assembly-panel.tsx';
import { ActionButton } from '../components/action.tsx';
import type { Cause } from '../components/causes.ts';
import { auditNow } from '../repository/findings.tsx';
import { useRepository } from '../repository/frame.tsx';

/** The findings that say no more than that a locked file has changed. */
const ACCEPTABLE = ['digest-mismatch', 'stale-stamp'];

export function Mend({ cause: { first, findings, subject = '' } }: { cause: Cause }) {
  const { owner, name, branches, access } = useRepository();
  const navigate = useNavigate();
  const changeable = (uri: string): RepositoryPath | undefined => {
    const place = placeAt(uri);
    const isHere = place?.owner === owner && place.name === name && branches.includes(place.rev);
    return isHere && access !== 'read' ? place : undefined;
  };
  const [target, own] = [placeAt(subject), changeable(subject)];
  if (first.code === 'no-file') return own && <Restore file={own} />;
  const uris = subject && ACCEPTABLE.includes(first.code ?? '') ? findings.map(({ uri = '' }) => uri) : [];
  const holders = [...new Set(uris)].flatMap((uri) => changeable(uri) ?? []);
  return (
    (target || holders.length > 0) && (
      <div className="row">
        {holders.length > 0 && (
          <ActionButton
            act={async ({ propose }) => {
              for (const holder of holders) await accept(holder, subject, propose);
              // Each holder has a proposal of its own.
              await (propose ? navigate(pageOf({ owner, name }, 'proposals')) : auditNow({ owner, name }));
            }}
          >
            Accept the change
          </ActionButton>
        )}
        {target && (
          <Link to={withQuery(pageOf(target, 'history'), { rev: target.rev, path: target.path })}>
            See what changed
          </Link>
        )}
      </div>
    )
  );
}

function Restore({ file }: { file: RepositoryPath }) {
  const [{ rev, path }, navigate] = [file, useNavigate()];
  const history = useApi('GET /repos/:owner/:repo/commits', { ...parametersOf(file), rev, path }).data;
  if (!history) return null;
  const [removal] = history.commits;
  if (!removal)
    return (
      <div className="row">
        <Link
          className="button"
          to={withQuery(pageOf(file, 'upload'), { branch: rev, folder: parentOf(file).path })}
        >
          Upload {baseName(file)}
        </Link>
      </div>
    );
  return (
    <div className="row">
      <ActionButton
        act={async ({ propose }) => {
          // A commit without a base only adds files, so an outdated finding cannot undo anyone's work.
          const body = {
            message: `Restore ${path}`,
            branch: rev,
            propose,
            files: [{ path, restore: removal.parents[0] }],
          };
          const { proposal } = await send('POST /repos/:owner/:repo/commits', {
            ...parametersOf(file),
            body,
          });
          await (proposal ? navigate(proposalAddress(file, proposal)) : auditNow(file));
        }}
      >
        Restore {baseName(file)}
      </ActionButton>
      <Link to={pageOf(file, `history/${removal.id}`)}>See when {removal.author} removed it</Link>
    </div>
  );
}

/** Makes `holder` use the present revision of the file at `changed`, which it has locked. */
async function accept(holder: RepositoryPath, changed: string, propose: boolean): Promise<void> {
  const [repository, { path, rev: branch }] = [parametersOf(holder), holder];
  const file = await send('GET /interface', { uri: addressOf(holder) });
  // An interface file and an assembly may name instances by number, so for them a new digest alone would not do.
  const exported = placeAt(changed);
  if (
    exported &&
    addressOf({ ...holder, path: exported.path }) === addressOf(exported) &&
    exposes(file, holder, changed)
  ) {
    const files = [{ path: exported.path, as: 'expose' as const, into: path }];
    const body = { message: `Expose ${exported.path} again`, branch, base: branch, files, propose };
    await send('POST /repos/:owner/:repo/commits', { ...repository, body });
    return;
  }
  const occurrence = isAssembly(file) && (await occurrenceUsing(addressOf(holder), changed));
  if (occurrence) {
    const { name, model, at, z, x } = occurrence;
    const body = { message: `Update ${name} in ${path}`, path, branch, name, model, at, z, x, propose };
    await send('POST /repos/:owner/:repo/place', { ...repository, body });
  } else await send('POST /repos/:owner/:repo/lock', { ...repository, body: { path, branch, propose } });
}

/** Whether a file's anchors name instances of an export by their numbers. */
function exposes({ anchors }: FileInterface, place: RepositoryPath, exported: string): boolean {
  return anchors.some(({ item }) => {
    const uri = typeof item === 'object' && item !== null && 'uri' in item ? String(item.uri) : '';
    return followable(uri, addressOf(place))?.href.replace(/#\d+$/, '#') === `${exported}#`;
  });
}

/** An assembly's outdated occurrence of the changed file, or of the split model that has it. */
async function occurrenceUsing(uri: string, changed: string): Promise<Occurrence | undefined> {
  const outdated = (await send('GET /assembly', { uri })).occurrences.filter(({ newer }) => newer);
  const folder = new URL('.', changed).href;
  return (
    outdated.find(({ model }) => model === changed) ?? outdated.find(({ model }) => model.startsWith(folder))
  );
}
