/** Pages of what is in one file, however large it is. */

import { decodeBytes } from '../../../model/p21/strings.ts';
import { is, typeNameOf } from '../../../model/p21/value.ts';
import { jsonInstance } from '../../../model/resolve/resolution.ts';
import { endOf } from '../../../model/resolve/trace.ts';
import { hostedResolver, ownAddress } from '../../hosted/resolver.ts';
import { COUNT, TEXT } from '../../http/route.ts';
import type { Instance } from '../../http/schemas/value.ts';
import { route } from '../../route.ts';
import { INSTANCE_PAGE, REFERENCE_PAGE, SOURCE_PAGE, type SourcePage } from './responses.ts';

const PAGE = 50;
const LINES = 200;
const LONGEST_LINE = 2000;
/** An instance with more JSON than this is listed without its parameters. */
const LONGEST_LISTED = 20_000;

const PAGED = {
  type: 'object',
  properties: { uri: TEXT, from: COUNT, type: TEXT },
  required: ['uri'],
} as const;

export const browseRoutes = [
  route(
    {
      id: 'listInstances',
      method: 'get',
      path: '/instances',
      summary: "A page of a file's instances, of one type or of all",
      input: PAGED,
      responses: { 200: INSTANCE_PAGE },
    },
    async (context, { uri, from = '0', type }) => {
      const data = await (await hostedResolver(context).open(ownAddress(context, uri))).data();
      const { ids, next } = await data.page(Number(from), PAGE, type);
      const instances: Instance[] = [];
      for (const id of ids) {
        const instance = await data.instance(id);
        const json = instance && jsonInstance(instance);
        if (json)
          instances.push(
            JSON.stringify(json).length > LONGEST_LISTED
              ? { id, type: typeNameOf(instance), parameters: [], cut: true }
              : json,
          );
      }
      return { total: data.instances, types: data.types, instances, next: next ?? null };
    },
  ),
  route(
    {
      id: 'listReferences',
      method: 'get',
      path: '/references',
      summary: "A page of a file's references, each with whether it resolves",
      input: PAGED,
      responses: { 200: REFERENCE_PAGE },
    },
    async (context, { uri, from = '0' }) => {
      const resolver = hostedResolver(context);
      const file = await resolver.open(ownAddress(context, uri));
      const [all, end] = [file.entries.references, Number(from) + PAGE];
      const states = all
        .from(Number(from))
        .take(PAGE)
        .map(async ({ entry: { id, item } }) => {
          const found = await endOf(resolver, { ref: id }, file);
          return {
            id,
            uri: is(item, 'uri') ? item.uri : null,
            ...('reason' in found ? { state: found.reason, message: found.message } : { state: 'resolved' }),
          };
        });
      return { references: await Promise.all(states), next: end < all.length ? end : null };
    },
  ),
  route(
    {
      id: 'getSource',
      method: 'get',
      path: '/source',
      summary: "A page of a file's text, after so many lines",
      input: PAGED,
      responses: { 200: SOURCE_PAGE },
    },
    async (context, { uri, from = '0' }) => {
      const {
        xml,
        text,
        encoding = context.encoding,
      } = await hostedResolver(context).open(ownAddress(context, uri));
      const lines: string[] = [];
      let [passed, rest] = [0, ''];
      const finish = (next: number | null): SourcePage => ({
        lines: lines.map((line) => decodeBytes(Buffer.from(line, 'latin1'), { encoding }).text),
        next,
      });
      const cut = (line: string): string =>
        line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)} ...` : line;
      for await (const chunk of (xml?.original ?? text).chunks()) {
        // A CR at the end may be half of a line end.
        const parts = (rest + chunk.toString('latin1')).split(/\r\n|\n|\r(?!$)/);
        const open = parts.pop() as string;
        rest = open.length > LONGEST_LINE ? open.slice(0, LONGEST_LINE) + open.slice(-1) : open;
        for (const line of parts) {
          if (lines.length === LINES) return finish(passed);
          if (passed++ >= Number(from)) lines.push(cut(line));
        }
      }
      if (rest && passed >= Number(from)) lines.push(cut(rest.replace(/\r$/, '')));
      return finish(null);
    },
  ),
];
