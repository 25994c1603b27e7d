import type { FileInterface } from '../../server/api.ts';
import { isAssembly } from '../assembly/assembly-panel.tsx';
import { QueryLink } from '../components/query-link.tsx';
import { mayHaveWorkplan } from './workplan-panel.tsx';

const MAIN_TABS = {
  model: 'Model',
  parts: 'Parts list',
  assembly: 'Assembly',
  workplan: 'Workplan',
  users: 'Used by',
  conformance: 'Conformance',
};
/** These are for specialists, and share one main tab. */
const INNER_TABS = {
  interface: 'Interface',
  population: 'Population',
  instances: 'Instances',
  source: 'Source',
  scripts: 'Scripts',
};

export type Tab = keyof typeof MAIN_TABS | keyof typeof INNER_TABS;

export function isTab(name: string): name is Tab {
  return Object.hasOwn(MAIN_TABS, name) || Object.hasOwn(INNER_TABS, name);
}

function TabLink({ name, label, isOpen }: { name: string; label: string; isOpen: boolean }) {
  return (
    <QueryLink
      changes={{ tab: name, from: null, line: null, type: null }}
      aria-current={isOpen ? 'page' : undefined}
    >
      {label}
    </QueryLink>
  );
}

interface Props {
  tab: Tab;
  file: FileInterface | undefined;
  /** A file counts as drawable until its scene has shown that it is not. */
  isDrawable: boolean;
}

export function MainTabs({ tab, file, isDrawable }: Props) {
  const applies: Record<string, unknown> = {
    model: isDrawable,
    parts: isDrawable,
    assembly: file && isAssembly(file),
    workplan: file && mayHaveWorkplan(file),
    users: true,
    conformance: true,
  };
  return (
    <nav className="tabs" aria-label="File">
      {Object.entries(MAIN_TABS)
        .filter(([name]) => name === tab || applies[name])
        .map(([name, label]) => (
          <TabLink key={name} name={name} label={label} isOpen={name === tab} />
        ))}
      <TabLink name="interface" label="Internals" isOpen={tab in INNER_TABS} />
    </nav>
  );
}

export function InnerTabs({ tab }: { tab: Tab }) {
  return (
    tab in INNER_TABS && (
      <nav className="segments inner-tabs" aria-label="Internals">
        {Object.entries(INNER_TABS).map(([name, label]) => (
          <TabLink key={name} name={name} label={label} isOpen={name === tab} />
        ))}
      </nav>
    )
  );
}
