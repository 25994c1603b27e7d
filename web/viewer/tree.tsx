import { type KeyboardEvent, useEffect, useId, useMemo, useRef, useState } from 'react';
import { asWritten } from '../ifc-type.ts';
import { ancestorsOf, placesWhere, type ShownNode } from './shown.ts';
import { hasWords, naturally } from './words.ts';

/** All rows have this height, so that the rows in view can be worked out and only those are rendered. */
const ROW_PIXELS = 28;
const ROWS_IN_VIEW = 80;
const ROWS_ABOVE = 25;
const OPEN_AT_FIRST = 40;

interface Props {
  nodes: ShownNode[];
  unlisted: ReadonlyMap<number, number> | undefined;
  onOpen: ((nodes: number[]) => void) | undefined;
  selected: ReadonlySet<number>;
  isHidden: (node: number) => boolean;
  select: (node: number | undefined) => void;
  /** Only the nodes that have all these words are listed, with what holds them. */
  filter: string;
}

type Children = Map<number, number[]>;

const sortedLists = new WeakSet<number[]>();

/** A list is sorted when it is first shown, since most of a large model is never opened. Storeys come first, from the lowest. */
function sorted(list: number[], nodes: ShownNode[]): number[] {
  if (sortedLists.has(list)) return list;
  sortedLists.add(list);
  const [title, usage] = [
    (node: number) => nodes[node]?.title ?? '',
    (node: number) => nodes[node]?.usage ?? '',
  ];
  const height = (node: number): number => nodes[node]?.elevation ?? Number.MAX_VALUE;
  return list.sort(
    (a, b) => height(a) - height(b) || naturally(title(a), title(b)) || naturally(usage(a), usage(b)),
  );
}

/** The nodes that match, and those above them. */
function matching(nodes: ShownNode[], filter: string): Set<number> {
  const found = new Set(
    placesWhere(nodes, ({ title, longName = '', name, type }) =>
      hasWords(`${title} ${longName} ${name} ${type === 'PRODUCT' ? '' : type}`, filter),
    ),
  );
  // A set's iterator also visits what is added on the way.
  for (const node of found) found.add(nodes[node]?.parent ?? -1);
  return found;
}

/** At first the tree opens as many whole levels as keep the list short, and at least one. */
function openAtFirst(children: Children): Set<number> {
  const open = new Set<number>();
  let level = children.get(-1) ?? [];
  for (let rows = level.length; level.length > 0; ) {
    const next = level.flatMap((node) => children.get(node) ?? []);
    rows += next.length;
    if (rows > OPEN_AT_FIRST && open.size > 0) break;
    for (const node of level) open.add(node);
    level = next;
  }
  return open;
}

export function Tree({ nodes, unlisted, onOpen, selected, isHidden, select, filter }: Props) {
  const id = useId();
  const list = useRef<HTMLDivElement>(null);
  const children = useMemo(() => {
    const listed = Map.groupBy(nodes.keys(), (node) => nodes[node]?.parent ?? -1);
    for (const node of unlisted?.keys() ?? []) if (!listed.has(node)) listed.set(node, []);
    return listed;
  }, [nodes, unlisted]);
  const [open, setOpen] = useState(
    () =>
      new Set([
        ...openAtFirst(children),
        ...placesWhere(nodes, (node) => node.tolerances || node.change)
          .slice(0, OPEN_AT_FIRST)
          .flatMap((node) => ancestorsOf(nodes, node)),
      ]),
  );
  const [firstRow, setFirstRow] = useState(0);
  const found = useMemo(() => (filter.trim() ? matching(nodes, filter) : undefined), [nodes, filter]);
  const rows = useMemo(() => {
    const rowsBelow = (parent: number, level: number): { node: number; level: number }[] =>
      sorted(children.get(parent) ?? [], nodes)
        .filter((node) => !found || found.has(node))
        .flatMap((node) => [{ node, level }, ...(found || open.has(node) ? rowsBelow(node, level + 1) : [])]);
    return rowsBelow(-1, 1);
  }, [nodes, children, open, found]);
  const [current = -1] = selected;
  const currentRow = rows.findIndex(({ node }) => node === current);

  useEffect(
    () =>
      setOpen((before) => new Set([...before, ...[...selected].flatMap((node) => ancestorsOf(nodes, node))])),
    [nodes, selected],
  );
  useEffect(() => onOpen?.([...open].filter((node) => unlisted?.has(node))), [open, unlisted, onOpen]);
  useEffect(() => {
    const [view, top] = [list.current, currentRow * ROW_PIXELS];
    if (view && top >= 0)
      view.scrollTop = Math.min(top, Math.max(view.scrollTop, top + ROW_PIXELS - view.clientHeight));
  }, [currentRow]);

  const toggle = (node: number): void =>
    setOpen(new Set(open.has(node) ? [...open].filter((each) => each !== node) : [...open, node]));
  const go = (row: number): void => select(rows[Math.max(0, Math.min(row, rows.length - 1))]?.node);
  function onKeyDown(event: KeyboardEvent): void {
    const isOpen = children.has(current) && open.has(current);
    const act = {
      ArrowDown: () => go(currentRow + 1),
      ArrowUp: () => go(currentRow - 1),
      Home: () => go(0),
      End: () => go(rows.length),
      ArrowRight: () => (children.has(current) && !isOpen ? toggle(current) : go(currentRow + 1)),
      ArrowLeft: () =>
        isOpen ? toggle(current) : select(ancestorsOf(nodes, current)[0] ?? Math.max(current, 0)),
      Escape: () => select(undefined),
    }[event.key];
    if (act) event.preventDefault();
    act?.();
  }

  if (rows.length === 0) return <p className="padded quiet">Nothing has that in its name or type.</p>;
  const inView = rows.slice(firstRow, firstRow + ROWS_IN_VIEW);
  return (
    <div
      ref={list}
      role="tree"
      className="tree"
      tabIndex={0}
      aria-label="Product tree"
      aria-multiselectable
      aria-activedescendant={inView.some(({ node }) => node === current) ? id + current : undefined}
      onKeyDown={onKeyDown}
      onScroll={(event) =>
        setFirstRow(Math.max(0, Math.floor(event.currentTarget.scrollTop / ROW_PIXELS) - ROWS_ABOVE))
      }
    >
      <div style={{ height: rows.length * ROW_PIXELS, paddingTop: firstRow * ROW_PIXELS }}>
        {inView.map(({ node, level }) => {
          const { title, longName, usage, change, tolerances } = nodes[node] as ShownNode;
          return (
            // biome-ignore lint/a11y/useKeyWithClickEvents: the tree takes the keys for its items
            <div
              key={node}
              id={id + node}
              role="treeitem"
              tabIndex={-1}
              title={[...new Set([asWritten(title), longName, usage])].filter(Boolean).join('\n')}
              className={isHidden(node) ? 'hidden' : undefined}
              style={{ height: ROW_PIXELS, paddingLeft: level * 14 - 10 }}
              aria-level={level}
              aria-selected={selected.has(node)}
              aria-expanded={children.has(node) ? Boolean(found) || open.has(node) : undefined}
              onFocus={() => list.current?.focus({ preventScroll: true })}
              onClick={({ target }) =>
                children.has(node) && (target as Element).matches('.twisty') ? toggle(node) : select(node)
              }
            >
              <span className="twisty" aria-hidden="true" />
              <span className="title">
                {asWritten(title)}
                {longName && longName !== title && ` ${longName}`}
              </span>
              {change && <span className={`badge ${change}`}>{change}</span>}
              {tolerances && <span className="badge warn">tolerance</span>}
            </div>
          );
        })}
      </div>
    </div>
  );
}
