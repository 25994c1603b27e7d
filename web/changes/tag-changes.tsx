import type { Tags } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { Table } from '../components/table.tsx';
import { TagList } from '../components/value-text.tsx';

/** Lists old and new tags. Releasing a part changes only its tags, so a reviewer must see their values. */
export function TagChanges({ before, after }: { before: string; after: string }) {
  const old = useApi('GET /interface', { uri: before }).data;
  const now = useApi('GET /interface', { uri: after }).data;
  if (!old || !now) return null;
  const earlier = new Map(old.anchors.map(({ name, tags }) => [name, tags]));
  const tagsBefore = (name: string): Tags => earlier.get(name) ?? {};
  const changed = now.anchors.filter(
    ({ name, tags }) => JSON.stringify(tags) !== JSON.stringify(tagsBefore(name)),
  );
  return (
    <Table columns={['Anchor', 'Tags before', 'Tags after']} rows={changed}>
      {({ name, tags }) => (
        <>
          <td className="code">{name}</td>
          <td>
            <TagList tags={tagsBefore(name)} file={before} />
          </td>
          <td>
            <TagList tags={tags} file={after} />
          </td>
        </>
      )}
    </Table>
  );
}
