import type { Command } from 'commander';

interface CommandFile {
  commands: string[];
  load(): Promise<(program: Command) => void>;
}

/** The files that declare commands, in the order of the help. */
export const COMMAND_FILES: CommandFile[] = [
  {
    commands: ['inspect', 'resolve'],
    load: async () => (await import('./commands/read.ts')).addReadCommands,
  },
  { commands: ['check'], load: async () => (await import('./commands/check.ts')).addCheckCommand },
  {
    commands: ['expose', 'convert'],
    load: async () => (await import('./commands/write.ts')).addWriteCommands,
  },
  {
    commands: ['split', 'flatten', 'pack'],
    load: async () => (await import('./commands/models.ts')).addModelCommands,
  },
  { commands: ['mesh'], load: async () => (await import('./commands/geometry.ts')).addGeometryCommands },
  {
    commands: ['properties', 'bom'],
    load: async () => (await import('./commands/properties.ts')).addPropertyCommands,
  },
  { commands: ['federate'], load: async () => (await import('./commands/federate.ts')).addFederateCommand },
  {
    commands: ['population', 'audit', 'lock', 'sign'],
    load: async () => (await import('./commands/integrity.ts')).addIntegrityCommands,
  },
  {
    commands: ['place', 'unplace'],
    load: async () => (await import('./commands/assemblies.ts')).addAssemblyCommands,
  },
  { commands: ['release'], load: async () => (await import('./commands/release.ts')).addReleaseCommand },
  { commands: ['diff', 'git-diff'], load: async () => (await import('./commands/diff.ts')).addDiffCommands },
  {
    commands: ['checkout', 'checkin', 'merge'],
    load: async () => (await import('./commands/collaboration.ts')).addCollaborationCommands,
  },
  {
    commands: ['git-setup', 'git-merge', 'git-resolve'],
    load: async () => (await import('./commands/git.ts')).addGitCommands,
  },
  {
    commands: ['run', 'link', 'embed', 'tolerances'],
    load: async () => (await import('./commands/scripts.ts')).addScriptCommands,
  },
  { commands: ['nc'], load: async () => (await import('./commands/nc.ts')).addNcCommand },
  {
    commands: ['serve', 'worker'],
    load: async () => (await import('./commands/server.ts')).addServerCommands,
  },
  { commands: ['user'], load: async () => (await import('./commands/user.ts')).addUserCommands },
  {
    commands: ['backup', 'restore', 'move', 'reindex'],
    load: async () => (await import('./commands/installation.ts')).addInstallationCommands,
  },
];

/**
 * Loading is most of what a short command costs, so only its own file is loaded.
 * The help, and the suggestion for a misspelt name, need them all.
 */
export async function addCommands(program: Command, asked = ''): Promise<void> {
  const own = COMMAND_FILES.find(({ commands }) => commands.includes(asked));
  for (const { load } of own ? [own] : COMMAND_FILES) (await load())(program);
}
