import { expect, test } from 'vitest';
import { model } from '../../support/folder.ts';
import { checked, schema } from '../../support/schemas.ts';

const DECLARATIONS = `
CONSTANT home : spot := named('home') || spot(1, 2); END_CONSTANT;
TYPE grade = ENUMERATION OF (low, middle, high); END_TYPE;
TYPE wide = REAL; END_TYPE; TYPE tall = REAL; END_TYPE; TYPE very_wide = wide; END_TYPE;
TYPE extent = SELECT (wide, tall, spot); END_TYPE;
ENTITY named; name : STRING; INVERSE routes : SET OF route FOR stops; END_ENTITY;
ENTITY spot SUBTYPE OF (named); x, y : INTEGER; DERIVE sum : INTEGER := x + y; END_ENTITY;
ENTITY labelled; name : STRING; END_ENTITY;
ENTITY sign SUBTYPE OF (named, labelled); END_ENTITY;
ENTITY route; stops : LIST OF named; level : grade; sizes : SET OF extent; offsets : ARRAY [-1:0] OF very_wide; note : OPTIONAL STRING; END_ENTITY;
FUNCTION factorial(n : INTEGER) : INTEGER; IF n < 2 THEN RETURN (1); END_IF; RETURN (n * factorial(n - 1)); END_FUNCTION;
FUNCTION as_set(all : AGGREGATE OF GENERIC:t) : SET OF GENERIC:t; RETURN (all); END_FUNCTION;
FUNCTION from_index(low : INTEGER) : ARRAY [low:low + 2] OF INTEGER;
  LOCAL made : ARRAY [low:low + 2] OF INTEGER := [0:3]; END_LOCAL;
  REPEAT i := low + 2 TO low BY -1; made[i] := i; END_REPEAT; RETURN (made);
END_FUNCTION;
FUNCTION moved(s : spot) : spot; LOCAL t : spot := s; END_LOCAL; ALIAS a FOR t.x; a := a + 10; END_ALIAS; RETURN (t); END_FUNCTION;
FUNCTION label_of(l : labelled) : STRING; RETURN (l.name); END_FUNCTION;
FUNCTION name_of(n : named) : STRING; RETURN (n.name); END_FUNCTION;
FUNCTION word(g : grade) : STRING; CASE g OF low, grade.middle : RETURN ('meek'); OTHERWISE : BEGIN ; RETURN ('proud'); END; END_CASE; END_FUNCTION;
PROCEDURE push(VAR l : LIST OF INTEGER; n : INTEGER); INSERT(l, n, SIZEOF(l)); n := 0; END_PROCEDURE;
FUNCTION odds(top : INTEGER) : LIST OF INTEGER;
  FUNCTION is_over(n : INTEGER) : BOOLEAN; RETURN (n > top); END_FUNCTION;
  LOCAL found : LIST OF INTEGER := [0]; n : INTEGER := 0; END_LOCAL;
  REPEAT WHILE TRUE UNTIL n > 99; n := n + 1; IF is_over(n) THEN ESCAPE; END_IF; IF NOT ODD(n) THEN SKIP; END_IF; push(found, n); END_REPEAT;
  REMOVE(found, 1); RETURN (found);
END_FUNCTION;
FUNCTION for_ever : BOOLEAN; REPEAT; END_REPEAT; END_FUNCTION;
FUNCTION bottomless(n : INTEGER) : BOOLEAN; RETURN (bottomless(n)); END_FUNCTION;
FUNCTION doubled(t : GENERIC) : BOOLEAN; REPEAT; t := t + t; END_REPEAT; END_FUNCTION;
`;
const DATA = `#1=SPOT('a',1,2);#2=SPOT('a',1,2);#3=SIGN('first','second');
#9=ROUTE((#1,#3,#1),.MIDDLE.,(WIDE(0.),TALL(0.)),(5.,6.),$);`;

/** TRUE, FALSE or UNKNOWN, told apart by two rules, or why it has no value. */
async function valueOfLogical(expression) {
  const rule = `RULE test FOR (route, spot, sign); LOCAL r : route := route[1]; END_LOCAL; WHERE yes: ${expression}; no: NOT (${expression}); END_RULE;`;
  const { diagnostics, conformance } = await checked(
    { 'a.stp': model({ data: DATA }), 's.exp': schema(DECLARATIONS + rule) },
    { ruleSteps: 100_000 },
  );
  if (conformance.unevaluated.length > 0) return conformance.unevaluated[0].reason;
  const said = diagnostics.map(({ message }) => /test\.(\w+)/.exec(message)?.[1] ?? message).join();
  return { no: 'TRUE', yes: 'FALSE', '': 'UNKNOWN' }[said] ?? said;
}

test.each([
  '1 + 2 * 3 ** 2 = 19',
  '7 / 2 = 3.5',
  '[7 DIV 2, 7 MOD 2, -7 DIV 2, -7 MOD 2] = [3, 1, -4, 1]',
  '{1 < 2 <= 2}',
  '1 = 1.0',
  '1.5E1 = 15',
  'TRUE OR UNKNOWN',
  'NOT (FALSE AND UNKNOWN)',
  'TRUE XOR FALSE',
  'FALSE < UNKNOWN',
  'UNKNOWN = UNKNOWN',
  'TRUE OR FALSE AND FALSE',
  `'it''s' + "00000041" = 'it''sA'`,
  "'abc' < 'abd'",
  "'abcdef'[2:3] = 'bc'",
  "LENGTH('Жук') = 3",
  '%10 + %1 = %101',
  'BLENGTH(%0101[2:4]) = 3',
  "'A7 bolt' LIKE '^# $'",
  "'ab*' LIKE '@?\\*'",
  "'x.BREP' LIKE '*BREP'",
  "'ab' LIKE '!#&'",
  "NOT ('a' LIKE 'a?')",
  "FORMAT(10, '+7I') = '    +10'",
  "FORMAT(10, '+07I') = '+000010'",
  "FORMAT(123.456789, '8.2F') = '  123.46'",
  "FORMAT(10, '10.3E') = ' 1.000E+01'",
  "FORMAT(7123.456, '###,###.##') = '  7,123.46'",
  "FORMAT(-10, '(###)') = '( 10)'",
  "VALUE('1.5') = 1.5",
  "NOT EXISTS(VALUE('x'))",
  '[ABS(-2), SQRT(9), LOG2(8), LOG10(100), COS(0), SIN(0), TAN(0), ACOS(1), ASIN(0), LOG(CONST_E), EXP(0)] = [2, 3, 3, 2, 1, 0, 0, 0, 0, 1, 1]',
  'ATAN(1, 0) = PI / 2',
  "NVL(r.note, 'none') = 'none'",
  'NOT EXISTS(r.stops[4])',
  'NOT EXISTS(r.stops[2].x)',
  'SIZEOF([1, 1] + 1) = 3',
  'SIZEOF(as_set([1, 1, 2]) + 2 + [3, 3]) = 3',
  '[1, 2, 1] - 1 = [2, 1]',
  'as_set([1, 2]) * [2, 3] = [2]',
  'SIZEOF([1, 1, 2] * [1, 1, 1]) = 2',
  'as_set([1, 2]) = as_set([2, 1])',
  '[1, 2] <> [2, 1]',
  'as_set([1]) <= as_set([1, 2])',
  '0 + r.stops <> r.stops + 0',
  'SIZEOF(QUERY(n <* [1, 2, ?, 3] | n > 1)) = 2',
  '[LOINDEX(r.offsets), HIINDEX(r.offsets), LOBOUND(r.offsets), HIBOUND(r.offsets), r.offsets[-1]] = [-1, 0, -1, 0, 5]',
  'NOT EXISTS(HIBOUND(r.stops))',
  'r.level = middle',
  'r.level > grade.low',
  'high > middle',
  "word(r.level) + word(high) = 'meekproud'",
  'spot[1] = spot[2]',
  'spot[1] :<>: spot[2]',
  'spot[1] IN r.stops',
  'NOT (spot[2] IN r.stops)',
  'VALUE_IN(r.stops, spot[2])',
  'NOT VALUE_UNIQUE(spot)',
  'VALUE_UNIQUE([1, 2])',
  'spot[1].sum = 3',
  "home = named('home') || spot[1]\\spot",
  'home.sum = 3',
  'NOT EXISTS(sign[1]\\spot)',
  "sign[1]\\labelled.name + name_of(sign[1]) + label_of(sign[1]) = 'secondfirstsecond'",
  "TYPEOF(spot[1]) = ['S.SPOT', 'S.NAMED', 'S.EXTENT']",
  "TYPEOF(r.offsets[0]) = ['S.VERY_WIDE', 'S.WIDE', 'S.EXTENT', 'REAL', 'NUMBER']",
  'SIZEOF(TYPEOF(?)) = 0',
  "'LIST' IN TYPEOF(r.stops)",
  "'S.WIDE' IN TYPEOF((r.sizes - r.sizes[2])[1])",
  "USEDIN(spot[1], 'S.ROUTE.STOPS') = [r]",
  "SIZEOF(USEDIN(spot[2], '')) = 0",
  "ROLESOF(spot[1]) = ['S.ROUTE.STOPS']",
  'spot[1].routes = [r]',
  'factorial(5) = 120',
  'from_index(4)[6] = 6',
  '[moved(spot[1]).sum, spot[1].x] = [13, 1]',
  'odds(6) = [1, 3, 5]',
])('%s is TRUE', async (expression) => expect(await valueOfLogical(expression)).toBe('TRUE'));

test.each([
  'r.note = r.note',
  "r.note < 'a'",
  'TRUE AND UNKNOWN',
  'UNKNOWN XOR TRUE',
  '? IN [1]',
  '1 IN ?',
  '{1 < 0 < ?}',
  'SIZEOF(?) > 0',
  '[1, ?] = [1, 2]',
  'ODD(?)',
  '1 + ? = 1',
])('%s is UNKNOWN, which passes', async (expression) =>
  expect(await valueOfLogical(expression)).toBe('UNKNOWN'),
);

test.each([
  ['for_ever', 'ruleSteps'],
  ['bottomless(1)', 'ruleDepth'],
  ["doubled('text')", 'ruleSteps'],
  ['doubled([1])', 'ruleSteps'],
  ['SIZEOF([0:1E15]) > 0', 'ruleSteps'],
  ["1 + 'a' = 1", 'where it needs'],
  ['factorial(1, 2) = 1', 'wrong count of arguments'],
  ["constructor('return process')", 'CONSTRUCTOR cannot be called'],
  ['__proto__', '__PROTO__ means nothing on line'],
])('%s is listed as not evaluated', async (expression, reason) =>
  expect(await valueOfLogical(expression)).toContain(reason),
);

test.each([
  ['rulesMs', 'rulesMs'],
  ['ruleInstances', 'ruleInstances'],
])('beyond %s nothing passes', async (limit, said) => {
  const { conformance, diagnostics } = await checked(
    {
      'a.stp': model({ data: '#1=A();#2=A();' }),
      's.exp': schema('ENTITY a; WHERE fine: TRUE; END_ENTITY;'),
    },
    { [limit]: 0 },
  );
  expect(conformance).toMatchObject({
    conforms: null,
    rules: { evaluated: 0, unevaluated: 2 },
    unevaluated: [{ rule: 'a.fine', count: 2 }],
  });
  expect(diagnostics).toMatchObject([
    { code: 'unevaluated', severity: 'warning', message: expect.stringContaining(said) },
  ]);
});

test.each([
  ['SELF.typo > 5', '1', 'no entity has the attribute TYPO'],
  ['side.left = side.middle', '1', 'MIDDLE means nothing on line 2'],
  ['n / 0 > 1', '1', 'has no result'],
  ['SQRT(-n) > 0', '1', 'has no result'],
  ['n <> n - 1', '9007199254740993', 'needs the number 9007199254740993'],
])('%s is neither passed nor broken', async (rule, n, reason) => {
  const { conformance } = await checked({
    'a.stp': model({ data: `#1=E(${n});` }),
    's.exp': schema(
      `TYPE side = ENUMERATION OF (left, right); END_TYPE; ENTITY e; n : INTEGER; WHERE ${rule}; END_ENTITY;`,
    ),
  });
  expect(conformance).toMatchObject({
    conforms: null,
    unevaluated: [{ reason: expect.stringContaining(reason) }],
  });
});

test.each([
  ['n : INTEGER; DERIVE d : positive := n;', '-1', ['where-rule']],
  ['n : INTEGER; DERIVE d : positive := n;', '1', []],
  ['s : SET OF SET OF INTEGER;', '((1,2),(2,1))', ['repeated-member']],
  ['s : SET OF LIST OF INTEGER;', '((1,2),(2,1))', []],
  ['s : LIST OF UNIQUE REAL;', '(0.,-0.)', ['repeated-member']],
  ['s : SET OF NUMBER;', '(1,1.)', ['repeated-member']],
])('%s with %s gives %j', async (attributes, value, codes) => {
  const declarations = `TYPE positive = INTEGER; WHERE SELF > 0; END_TYPE; ENTITY e; ${attributes} END_ENTITY;`;
  expect(
    (await checked({ 'a.stp': model({ data: `#1=E(${value});` }), 's.exp': schema(declarations) })).codes,
  ).toEqual(codes);
});
