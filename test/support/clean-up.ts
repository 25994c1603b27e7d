/**
 * Test files share a process and its modules, so a hook at the top of a support module would serve only the
 * first file that imports it. Such a module names its work here, and `each-file.ts` runs it.
 */
const tasks = [];

/** Runs `task` once the tests of the present file have ended. */
export const afterFile = (task) => void tasks.push(task);

/** The latest task runs first, so that a server stops before its folder is removed. */
export async function cleanUp() {
  const errors = [];
  for (const task of tasks.splice(0).reverse()) await Promise.try(task).catch((error) => errors.push(error));
  if (errors.length > 0) throw new AggregateError(errors, 'Cleaning up after a test file failed.');
}
