import type { ExchangeFile } from '../p21/read.ts';
import { linksOfType } from './records.ts';

/** The workplan that a project runs, in AP238 or ISO 14649 form; failing a project, the only workplan. */
export async function mainWorkplan(file: ExchangeFile): Promise<string | undefined> {
  const workplans = new Set([
    ...(await file.idsOfType('MACHINING_WORKPLAN')),
    ...(await file.idsOfType('WORKPLAN')),
  ]);
  if (workplans.size <= 1) return [...workplans][0];
  const projects = [
    ...(await linksOfType(file, 'PRODUCT_DEFINITION_PROCESS')),
    ...(await linksOfType(file, 'PROJECT')),
  ];
  const [main, rival] = new Set(projects.flatMap(({ to }) => to).filter((id) => id && workplans.has(id)));
  return rival ? undefined : main;
}
