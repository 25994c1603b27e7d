import { useDeferredValue, useMemo, useState } from 'react';
import { PartsList } from './parts-list.tsx';
import { nodesWithPmi, PmiList } from './pmi-list.tsx';
import { Tree } from './tree.tsx';
import { useViewer } from './viewer-context.ts';

interface Props {
  onOpen: ((nodes: number[]) => void) | undefined;
  isHidden: (node: number) => boolean;
}

/** The lists beside the picture, with one filter for all of them. */
export function Outline({ onOpen, isHidden }: Props) {
  const { scene, selected, select } = useViewer();
  const withPmi = useMemo(() => nodesWithPmi(scene), [scene]);
  const lists = ['Tree', 'Parts', ...(withPmi.length > 0 ? ['Tolerances'] : [])];
  // The tree of a single part says nothing.
  const [list, setList] = useState(scene.nodes.length === 1 && withPmi.length > 0 ? 'Tolerances' : 'Tree');
  const [typed, setTyped] = useState('');
  const filter = useDeferredValue(typed);
  return (
    <div className="outline">
      <div className="outline-head">
        <div className="segments">
          {lists.map((name) => (
            <button key={name} type="button" aria-pressed={name === list} onClick={() => setList(name)}>
              {name}
            </button>
          ))}
        </div>
        <input
          type="search"
          aria-label="Filter the list"
          placeholder="Filter"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
      </div>
      {list === 'Tree' && (
        <Tree
          nodes={scene.nodes}
          unlisted={scene.unlisted}
          {...{ onOpen, selected, isHidden, select, filter }}
        />
      )}
      {list === 'Parts' && <PartsList filter={filter} />}
      {list === 'Tolerances' && <PmiList nodes={withPmi} filter={filter} />}
    </div>
  );
}
