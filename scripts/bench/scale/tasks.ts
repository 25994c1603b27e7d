/** What the suite `scale` times on a small and on a large model. */
import type { GeneratedModel } from './generated-model.ts';

export interface Task {
  label: string;
  /** Does what is not timed, and gives what is. The clone has what the server has. */
  prepare(model: GeneratedModel): Promise<() => Promise<unknown>>;
}

/** In a flat assembly of 100 parts, this is the whole second level. */
const PAGE = 100;

function twoLevels(label: string, more: Record<string, string>): Task {
  return {
    label,
    async prepare(model) {
      const { commit } = await model.checkInByRoute(model.nextEdit(), await model.head());
      return () =>
        model.api(`scene?${new URLSearchParams({ uri: model.uriAt(commit), depth: '2', ...more })}`);
    },
  };
}

export const TASKS: Task[] = [
  {
    label: 'Check in with the command, commit and push',
    prepare: async (model) => async () => {
      await model.checkIn(model.nextEdit());
      await model.push();
    },
  },
  {
    label: 'Upload and check in on the server',
    async prepare(model) {
      const base = await model.head();
      return () => model.checkInByRoute(model.nextEdit(), base);
    },
  },
  {
    label: 'Diff of such a commit',
    async prepare(model) {
      const base = await model.head();
      const { commit } = await model.checkInByRoute(model.nextEdit(), base);
      return () => model.diff(base, commit, 1);
    },
  },
  twoLevels('The first two levels of the tree, after such a commit', {}),
  twoLevels(`The same, ${PAGE} children at a time`, { width: String(PAGE) }),
  {
    label: "One part's properties",
    async prepare(model) {
      const edit = model.nextEdit();
      const { commit } = await model.checkInByRoute(edit, await model.head());
      const query = new URLSearchParams({ uri: `${model.uriAt(commit)}#${edit.anchor}` });
      return async () => {
        const { volume } = await model.api<{ volume: number | null }>(`properties?${query}`);
        if (!volume) throw new Error(`${edit.anchor} has no volume`);
      };
    },
  },
  {
    label: 'Merge two such proposals',
    async prepare(model) {
      const base = await model.head();
      const proposals = [
        await model.checkInByRoute(model.nextEdit(), base, true),
        await model.checkInByRoute(model.nextEdit(), base, true),
      ];
      return async () => {
        for (const { proposal, commit } of proposals)
          await model.api(`/proposals/${proposal}/merge`, { head: commit });
      };
    },
  },
];
