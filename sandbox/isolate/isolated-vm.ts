import { createRequire } from 'node:module';
import type IsolatedVm from 'isolated-vm';

/** The parent says where the package is: a confined process may not search for it through symbolic links. */
export const ivm: typeof IsolatedVm = createRequire(import.meta.url)(process.argv[2] as string);
