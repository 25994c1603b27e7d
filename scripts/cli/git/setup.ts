/** Makes a clone compare and merge models by meaning. It writes only inside git's own folder. */
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { git, gitPath } from './client.ts';

const HOOK_MARK = '# Written by anchorage git-setup.';

const ATTRIBUTES = ['stp', 'step', 'stpnc', 'ifc', 'p21'].map(
  (ending) =>
    `*.${ending.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`)} diff=anchorage merge=anchorage`,
);

/** Unlike the other hooks, this one runs before the commits of merge, rebase and cherry-pick alike. */
const HOOK = 'hooks/prepare-commit-msg';

/** It starts Node only if a merge or a pick is under way. */
export const HOOK_LINE =
  'for name in MERGE CHERRY_PICK REBASE; do if git rev-parse -q --verify "$name"_HEAD >/dev/null; then git resolve-models --check || exit 1; break; fi; done';

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;
const textAt = (path: string): string => (existsSync(path) ? readFileSync(path, 'utf8') : '');

/** `start` is the command that runs this program. If `isHooked` is false, the user must add the hook's line. */
export function setUpClone(start: string[]): { attributes: string; hook: string; isHooked: boolean } {
  const [attributes, hook] = [gitPath('info/attributes'), gitPath(HOOK)];
  const program = start.map(quoted).join(' ');
  for (const setting of Object.entries({
    'diff.anchorage.command': `${program} git-diff`,
    'merge.anchorage.name': 'Anchorage, which merges models by meaning',
    'merge.anchorage.driver': `${program.replaceAll('%', '%%')} git-merge -- %O %A %B %P`,
    // Where git must first merge several bases, a conflict among them would otherwise pass for one side's version.
    'merge.anchorage.recursive': 'binary',
    'alias.resolve-models': `!${program} git-resolve`,
  }))
    git(['config', '--local', '--replace-all', ...setting]);

  const present = textAt(attributes);
  const missing = ATTRIBUTES.filter((line) => !present.split(/\r?\n/).includes(line));
  mkdirSync(dirname(attributes), { recursive: true });
  if (missing.length > 0)
    appendFileSync(attributes, `${/[^\n]$/.test(present) ? '\n' : ''}${missing.join('\n')}\n`);

  // A folder of hooks that the user chose may be tracked, or shared with other clones.
  if (!existsSync(hook) && !git(['config', 'core.hooksPath'])) {
    mkdirSync(dirname(hook), { recursive: true });
    writeFileSync(hook, `#!/bin/sh\n${HOOK_MARK}\n${HOOK_LINE}\n`, { mode: 0o755 });
  }
  return { attributes, hook, isHooked: textAt(hook).includes(HOOK_LINE) };
}
