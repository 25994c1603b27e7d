import { type DeclareRoute, routesOver } from '../../http/route.ts';
import type { Services } from '../../services.ts';

/** The parameters of the address below which Git LFS is served. `proposals` is set at the address for proposals. */
export interface LfsParameters {
  owner: string;
  repo: string;
  proposals?: string;
}

export const lfsRoute: DeclareRoute<Services, LfsParameters> = routesOver<Services, LfsParameters>();
