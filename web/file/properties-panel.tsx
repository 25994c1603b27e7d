import { useMemo, useState } from 'react';
import type { FileInterface, Properties, SceneNode } from '../../server/api.ts';
import { addressOf, type RepositoryPath } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { AddressLink } from '../components/address-link.tsx';
import { Loaded } from '../components/loaded.tsx';
import { asWritten } from '../ifc-type.ts';
import { count } from '../quantity.ts';
import { nodesWithPmi, PmiList } from '../viewer/pmi-list.tsx';
import { below, placesWhere, topOf } from '../viewer/shown.ts';
import { useViewer } from '../viewer/viewer-context.ts';
import { Facts, Fold } from './facts.tsx';
import { massOf } from './mass.ts';
import { PartActions } from './part-actions.tsx';
import { PartHistory, PartUses } from './part-relations.tsx';
import { LEADING_GROUPS, PropertyGroup } from './property-group.tsx';
import { measureText, propertyText } from './property-text.ts';
import { ToleranceForm } from './tolerance-form.tsx';

/** Measuring takes every mesh, so something that holds more nodes than this is measured only when asked. */
const MOST_MEASURED_UNASKED = 500;
/** The file's own sets start folded if there are more. */
const MOST_OPEN_SETS = 3;
const RELEASES = {
  none: ['', 'Not released'],
  unbound: ['good', 'Released'],
  released: ['good', 'Released'],
  withdrawn: ['bad', 'Release withdrawn'],
  unverified: ['warn', 'Release not verified'],
};

interface Props {
  place: RepositoryPath;
  commit: string;
  file: FileInterface;
}

/** What is selected in the 3D view, or else the whole model. */
export function PropertiesPanel(props: Props) {
  const { scene, selected } = useViewer();
  const chosen = [...selected].map((node) => scene.nodes[node] as SceneNode);
  const subject = chosen[0] ?? topOf(scene.nodes);
  const isOneThing = subject && chosen.every(({ name }) => name === subject.name);
  return (
    <section className="properties" aria-label="Properties">
      {isOneThing ? (
        <Subject key={subject.name} {...props} node={subject} />
      ) : (
        <header>
          <h2>{subject ? `${count(chosen.length, 'object')} selected` : 'Nothing is selected'}</h2>
          <p className="quiet">Click one to see its properties.</p>
        </header>
      )}
      {scene.nodes[0]?.type === 'PRODUCT' && <ToleranceForm place={props.place} commit={props.commit} />}
    </section>
  );
}

function Subject({ node, ...props }: Props & { node: SceneNode }) {
  const { scene, selected } = useViewer();
  const uri = `${addressOf(props.place)}#${encodeURIComponent(node.name)}`;
  const query = useApi('GET /properties', { uri, measures: '0' });
  const withPmi = useMemo(
    () =>
      selected.size === 1 && scene.nodes.length > 1
        ? nodesWithPmi(scene).filter((each) => selected.has(each))
        : [],
    [scene, selected],
  );
  const kind = node.type === 'PRODUCT' ? (node.mesh ? 'Part' : 'Assembly') : asWritten(node.type);
  return (
    <>
      <header>
        <h2>{asWritten(node.title)}</h2>
        <p className="row quiet">
          {kind}
          {query.data && node.type === 'PRODUCT' && <ReleaseBadge release={query.data.release} />}
        </p>
        {node.type === 'IFCSPACE' && <p className="quiet">Rooms are not drawn or measured.</p>}
        {selected.size === 0 && scene.nodes.length > 1 && (
          <p className="quiet">Click a part to see what it is.</p>
        )}
      </header>
      <PartActions {...props} node={node} properties={query.data} />
      <Loaded query={query} what="the properties">
        {(properties) => {
          const sets = properties.groups.filter(({ name }) => !LEADING_GROUPS.includes(name));
          const { reason } = properties.release;
          return (
            <>
              {reason && <p className="remark">{reason}</p>}
              {LEADING_GROUPS.flatMap((name) => properties.groups.filter((group) => group.name === name)).map(
                (group) => (
                  <PropertyGroup key={group.name} group={group} isOpen />
                ),
              )}
              {node.type !== 'IFCSPACE' && <Measures uri={uri} node={node} />}
              {withPmi.length > 0 && (
                <Fold title="Tolerances">
                  <PmiList nodes={withPmi} />
                </Fold>
              )}
              {node.type === 'IFCPROJECT' && <MapPlace map={properties.mapReference} />}
              {sets.map((group) => (
                <PropertyGroup key={group.name} group={group} isOpen={sets.length <= MOST_OPEN_SETS} />
              ))}
              <PartUses place={props.place} properties={properties} />
              <PartHistory properties={properties} place={props.place} />
            </>
          );
        }}
      </Loaded>
    </>
  );
}

function ReleaseBadge({ release: { state, uri } }: Pick<Properties, 'release'>) {
  const [tone, text] = RELEASES[state];
  return <span className={`badge ${tone}`}>{uri ? <AddressLink uri={uri}>{text}</AddressLink> : text}</span>;
}

function Measures({ uri, node }: { uri: string; node: SceneNode }) {
  const { nodes, unlisted } = useViewer().scene;
  const [isWanted, setWanted] = useState(() => {
    const inside = below(nodes, new Set([nodes.indexOf(node)]));
    const held = placesWhere(nodes, (_, at) => inside[at]);
    return held.length <= MOST_MEASURED_UNASKED && !held.some((at) => unlisted?.has(at));
  });
  const query = useApi('GET /properties', { uri }, { enabled: isWanted });
  const inMetres = node.type !== 'PRODUCT';
  // An assembly's own density says nothing of its components.
  const isPart = useMemo(() => {
    const at = nodes.indexOf(node);
    return !unlisted?.has(at) && !nodes.some(({ parent }) => parent === at);
  }, [nodes, unlisted, node]);
  const mass = isPart && query.data ? massOf(query.data) : {};
  return (
    <Fold title="Measures">
      {isWanted ? (
        <Loaded query={query} what="the measures">
          {({ size, volume, area, diagnostics }) => (
            <>
              <Facts
                facts={[
                  // An IFC object is measured where it stands, so a wall that runs askew has a box much wider than itself.
                  [
                    inMetres ? 'Box along the project’s axes' : 'Size',
                    size ? measureText(size, 1, inMetres) : 'Nothing of it is drawn.',
                  ],
                  ['Volume', volume && measureText([volume], 3, inMetres)],
                  ['Surface area', area && measureText([area], 2, inMetres)],
                  ['Mass, from the density', mass.text],
                ]}
              />
              {mass.remark && <p className="remark">{mass.remark}</p>}
              {diagnostics.length > 0 && (
                <details className="remark">
                  <summary>{count(diagnostics.length, 'remark')} on these values</summary>
                  <pre>{diagnostics.map(({ message }) => message).join('\n')}</pre>
                </details>
              )}
            </>
          )}
        </Loaded>
      ) : (
        <p>
          <button type="button" onClick={() => setWanted(true)}>
            Work out its size and volume
          </button>
        </p>
      )}
    </Fold>
  );
}

function MapPlace({ map }: { map: Properties['mapReference'] }) {
  if (!map)
    return (
      <Fold title="On the map">
        <p className="quiet">
          No map conversion was found. Select the site to see any latitude and longitude.
        </p>
      </Fold>
    );
  const { crs, verticalDatum, origin, rotation, scale } = map;
  const metres = (value: number): string => measureText([value * 1000], 1, true);
  return (
    <Fold title="On the map">
      <Facts
        facts={[
          ['Map', crs],
          ['Easting', metres(origin[0])],
          ['Northing', metres(origin[1])],
          ['Height', metres(origin[2])],
          ['Heights from', verticalDatum],
          ['X axis from east', `${propertyText((rotation * 180) / Math.PI)}°`],
          ['Scale', scale.some((each) => each !== 1) && propertyText([...new Set(scale)])],
        ]}
      />
    </Fold>
  );
}
