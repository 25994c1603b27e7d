import { useCallback, useState } from 'react';
import type { ShownNode } from './shown.ts';

export interface Hiding {
  isHidden(node: number): boolean;
  hidesAny: boolean;
  /** Takes, by node, whether it is hidden. */
  hide(hidden: boolean[]): void;
}

const NONE: boolean[] = [];

/** What the user has hidden. It is forgotten when another model comes, which has another first node. */
export function useHidden(nodes: ShownNode[]): Hiding {
  const [state, setState] = useState({ first: nodes[0], hidden: NONE });
  const hidden = state.first === nodes[0] ? state.hidden : NONE;
  // A node that has come since is hidden if its assembly is.
  const isHidden = useCallback(
    function isHidden(node: number): boolean {
      return hidden.length > 0 && node >= 0 && (hidden[node] ?? isHidden(nodes[node]?.parent ?? -1));
    },
    [hidden, nodes],
  );
  return {
    isHidden,
    hidesAny: hidden.includes(true),
    hide: (next) => setState({ first: nodes[0], hidden: next }),
  };
}
