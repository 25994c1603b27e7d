import { expect, test } from 'vitest';
import { isOwnersPattern, ownedBy } from '../../../server/commits/path-owners.ts';

test.each([
  [
    'frame/',
    ['frame/a.stp', 'frame/b/c.stp', 'old/frame/a.stp', 'Frame/a.stp'],
    ['frames/a.stp', 'frame.stp'],
  ],
  ['/frame', ['frame', 'frame/a.stp'], ['old/frame/a.stp']],
  ['*.ifc', ['a.ifc', 'house/.b.IFC'], ['a.ifc.txt']],
  [
    'as1/bolt*.stp',
    ['as1/bolt.stp', 'as1/bolt-2.stp'],
    ['as1/nut.stp', 'as1/bolt/a.stp', 'old/as1/bolt.stp'],
  ],
  ['as1/**/n?t.stp', ['as1/nut.stp', 'as1/a/b/nüt.stp'], ['nut.stp']],
  ['m/bolt [v2].stp', ['m/bolt [v2].stp'], ['m/bolt v.stp']],
  ['Träger.stp', ['Tra\u0308ger.stp'], ['Trager.stp']],
])('%s', (pattern, owned, others) => {
  expect(isOwnersPattern(pattern)).toBe(true);
  expect([...owned, ...others].filter(ownedBy(pattern))).toEqual(owned);
});

test('a pattern that could match nothing is no pattern', () => {
  expect(['/', 'a//b', './a', 'a/../b', 'a\\b', '!a', '# note', 'a ', ' a'].filter(isOwnersPattern)).toEqual(
    [],
  );
});
