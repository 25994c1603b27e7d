/** Names the things of an export as its interface file has named them before. The earlier export is gone, so its cards stand in. */
import type { Analysis } from '../../graph/analysis.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import type { Interface } from '../../p21/value.ts';
import type { Cards } from '../../product/identity/cards.ts';
import { cardsOf, type Inventory, inventoryOf } from '../../product/identity/inventory.ts';
import { matchCards, namesFrom } from '../../product/identity/match.ts';
import { storedCards } from '../../product/identity/stored-cards.ts';
import { doubtWarnings, globalIdWarnings } from '../doubts.ts';

export function identify(
  uri: string,
  analysis: Analysis,
  isBuilding: boolean,
  earlier: Interface | undefined,
): { inventory: Inventory; cards: Cards; diagnostics: Diagnostic[] } {
  const alone = inventoryOf(analysis, isBuilding);
  const stored = storedCards(earlier?.header ?? []);
  const match =
    stored.products.length + stored.objects.length > 0 ? matchCards(stored, cardsOf(alone)) : undefined;
  const inventory = match ? inventoryOf(analysis, isBuilding, namesFrom(match, alone)) : alone;
  return {
    inventory,
    cards: cardsOf(inventory, match?.retired),
    diagnostics: [
      ...doubtWarnings(uri, match?.doubts ?? [], alone, inventory),
      ...globalIdWarnings(uri, inventory),
    ],
  };
}
