import type { LinkDraft } from './link-draft.ts';

interface Linker {
  choice: string;
  title: string;
  about: string;
  /** What it means that the linker accepts the two models, which are given by name. */
  verdict(first: string, second: string, draft: LinkDraft): string;
  /** Its arguments, each with the anchor by which to search for one. */
  models: [field: keyof LinkDraft, label: string, anchor: string][];
}

export const LINKERS: Record<string, Linker> = {
  workplan: {
    choice: 'Workpiece',
    title: 'Link a workplan to a workpiece',
    about:
      'The linker checks that the workpiece is a B-rep released for manufacturing, then writes a small file that ties the two. Neither of them changes.',
    verdict: (workplan, workpiece, { as }) =>
      `${workpiece} is a solid model that is released for manufacturing. It will be the ${as === 'as-is' ? 'stock' : 'finished part'} of the workplan in ${workplan}.`,
    models: [
      ['workplan', 'Workplan', 'executable'],
      ['workpiece', 'Workpiece', 'shape'],
    ],
  },
  machine: {
    choice: 'Machine fit',
    title: 'Link a workplan to a machine',
    about: 'The linker compares what the workplan needs with what the machine has, and lists each shortfall.',
    verdict: (workplan, machine) =>
      `The machine in ${machine} meets every need of the workplan in ${workplan} that the linker compares.`,
    models: [
      ['workplan', 'Workplan', 'executable'],
      ['machine', 'Machine', 'machine'],
    ],
  },
  tool: {
    choice: 'Tool assembly',
    title: 'Mount inserts or a tool on a holder',
    about: "The linker puts the item's MCS onto each of the holder's CSWs, and writes the assembly.",
    verdict: (holder, item) => `${item} has a mounting point, and will sit in each seat of ${holder}.`,
    models: [
      ['holder', 'Holder', 'shape'],
      ['item', 'Insert or tool', 'MCS'],
    ],
  },
};

export function linkerOf({ linker }: LinkDraft): Linker {
  return LINKERS[Object.hasOwn(LINKERS, linker) ? linker : 'workplan'] as Linker;
}
