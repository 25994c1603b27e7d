import { checkConformance, defaultLimits, localSchemas } from '../../model/index.ts';
import { schemaFilesIn } from '../../model/resolve/schema-source.ts';
import { resolver } from './exports.ts';
import { folderWith } from './folder.ts';

/** The tests' models all name the schema S. */
export const schema = (declarations) => `SCHEMA s;\n${declarations}\nEND_SCHEMA;\n`;

export const withSchemas = (path, limits = {}) =>
  resolver({ schemas: localSchemas([path]), limits: { ...defaultLimits, ...limits } });

/** Unlike `withSchemas`, it looks nowhere else, which would take a git process for every folder. */
export function withOnlySchemas(path, limits = {}) {
  const files = schemaFilesIn([path]);
  return resolver({ schemas: () => files, limits: { ...defaultLimits, ...limits } });
}

/** Checks the first of the files, with the `.exp` files among them. */
export async function checked(files, limits?) {
  const { path, uri } = folderWith(files);
  const result = await checkConformance(withOnlySchemas(path, limits), [uri(Object.keys(files)[0])]);
  return { ...result, codes: result.diagnostics.map(({ code }) => code) };
}

export const SHOP = schema(`
CONSTANT origin : point := item('origin') || point([0., 0.]); END_CONSTANT;
TYPE label = STRING(8); END_TYPE;
TYPE distance = REAL; END_TYPE;
TYPE size = distance; WHERE positive: SELF > 0; END_TYPE;
TYPE tally = INTEGER; END_TYPE;
TYPE pair = ARRAY [1:2] OF OPTIONAL REAL; END_TYPE;
TYPE finish = ENUMERATION OF (rough, fine, t); END_TYPE;
TYPE amount = SELECT (distance, tally, pair); END_TYPE;
TYPE estimate = amount; END_TYPE;
TYPE anything = SELECT (amount, estimate, finish, label, item); END_TYPE;
ENTITY item ABSTRACT SUPERTYPE OF (ONEOF (point, hole) ANDOR (painted AND dried)); name : label; END_ENTITY;
ENTITY point SUBTYPE OF (item); at : LIST [2:3] OF distance; END_ENTITY;
ENTITY hole SUBTYPE OF (item); centre : point; width : size; depth : OPTIONAL amount; END_ENTITY;
ENTITY pinhole SUBTYPE OF (hole); SELF\\hole.depth : distance; DERIVE SELF\\hole.width : size := 0.1; END_ENTITY;
ENTITY painted SUBTYPE OF (item); note : STRING; END_ENTITY;
ENTITY dried SUBTYPE OF (item); note : STRING; END_ENTITY;
ENTITY plate; code : STRING(3) FIXED; holes : SET OF hole; UNIQUE one_code: code; END_ENTITY;
ENTITY tool; INVERSE rack : rack FOR tools; END_ENTITY;
ENTITY rack; tools : LIST OF UNIQUE tool; END_ENTITY;
ENTITY grid; n : INTEGER; cells : LIST [n:n] OF LIST OF NUMBER; END_ENTITY;
ENTITY bag_of; flag : BOOLEAN; maybe : LOGICAL; bits : BINARY(8); how : finish; things : BAG OF anything; END_ENTITY;
`);
