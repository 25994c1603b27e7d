/** The model files of a repository, as the link index and the push check see them. */

import type { Content } from '../../model/content/content.ts';
import { saysPart29 } from '../../model/content/sniff-xml.ts';
import { unwrap } from '../../model/content/unwrap.ts';
import { Failure, noneOnFailure } from '../../model/failure.ts';
import type { Requester } from '../../model/fair-queue.ts';
import { anchorKey, isUuid } from '../../model/p21/anchor-names.ts';
import { type Finding, isError, locate, wholeFileError } from '../../model/p21/diagnostics.ts';
import { entriesOf } from '../../model/p21/file-interface.ts';
import { percentDecoded } from '../../model/p21/tokens.ts';
import { is } from '../../model/p21/value.ts';
import { pace } from '../../model/pace.ts';
import { FACILITY_PART } from '../../model/product/building.ts';
import { fileClaimsRelease } from '../../model/release/standing.ts';
import type { Fragment } from '../../model/resolve/fragment.ts';
import { type OutboundLink, outboundLinks } from '../../model/resolve/outbound.ts';
import { isRegistryAddress } from '../../model/resolve/registry.ts';
import { Resolver } from '../../model/resolve/resolver.ts';
import { verifySignatures } from '../../model/signature/verify.ts';
import { absoluteAddress } from '../../model/sources/address.ts';
import { folded } from '../../model/sources/spellings.ts';
import { offersOf } from '../../model/summary/offers.ts';
import { type IndexEntry, isIndexable, type LinkRow } from '../../storage/catalog/link-index.ts';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import type { SearchTerm } from '../../storage/catalog/search.ts';
import { fileUri, parseFileAddress } from '../hosted/address.ts';
import type { ResolverContext } from '../hosted/context.ts';
import { notUploaded } from '../hosted/snapshot.ts';
import type { ServerLimits } from '../limits.ts';
import { searchTerms } from './search-terms.ts';

const MODEL_NAME = /\.(stp|step|p21|ifc|stpnc|stpz|ifczip)(\.(gz|z))?$/i;

/**
 * These placeholders stand for this server, and for the revision of the file that holds a link. Git allows no
 * `~` in a name.
 */
const HERE = 'http://here.invalid';
const SAME_REVISION = '~';

/** A push would hold too much in memory if it listed more anchors. Links into such a file are followed by the resolver. */
const MOST_OFFERS = 20_000;
/** An anchor's name that reads the same in an address. */
const PLAIN_ANCHOR = /^[\w$.-]*$/;

export function hasModelName(path: string): boolean {
  return MODEL_NAME.test(path);
}

export interface ModelFile {
  facts?: { instances: number; anchors: number; occurrences: number; storeys: number; facilityParts: number };
  /** Its links and those below are made anew on each pass over them, and they hold the file in memory. */
  entry: Omit<IndexEntry, 'terms'>;
  findings: Finding[];
  /**
   * The file's links, each with its rows in the index. There are several for an external reference, and none
   * for a link to another kind of host.
   */
  links: Iterable<{ link: OutboundLink; rows: LinkRow[] }>;
  /** There are no more links than this. */
  linkCount: number;
  /** For a file without errors, the anchors at which a link simply ends. See `offersOf`. */
  offers?: string | undefined;
  claimsRelease?: boolean;
}

/**
 * Reads a file for the index. Gives undefined unless its name or its first bytes show it to be a model, or it
 * is an archive of one. `takeTerms` is given its search terms, which are too many to keep for a whole push.
 */
export async function readModelFile(
  context: Pick<ResolverContext, 'limits' | 'reader'> & Partial<Requester>,
  repository: RepositoryName,
  file: { path: string; blob: string; content: Content & { awaits?: string }; encoding: string | undefined },
  takeTerms?: (terms: SearchTerm[]) => void,
): Promise<ModelFile | undefined> {
  const [{ limits, reader }, { path, blob, content, encoding }] = [context, file];
  const certain =
    hasModelName(path) ||
    (/\.xml$/i.test(path) && (await unwrap(content, limits).then(saysPart29).catch(noneOnFailure))) ||
    (await unwrap(content, limits).then(saysPart21).catch(noneOnFailure));
  if (!certain && !content.awaits && !/\.zip$/i.test(path)) return undefined;
  const uri = fileUri(HERE, {
    owner: repository.owner,
    repo: repository.name,
    revision: SAME_REVISION,
    path: path.split('/'),
  });
  const entry: ModelFile['entry'] = {
    repository_id: repository.id,
    path,
    blob,
    relates: 0,
    awaits: content.awaits ?? null,
    links: [],
    uuids: [],
  };
  if (content.awaits) {
    // Other files may be kept on another LFS server.
    const finding = wholeFileError(uri, 'not-uploaded', notUploaded(path));
    return {
      entry,
      findings: [certain ? finding : { ...finding, severity: 'warning' }],
      links: [],
      linkCount: 0,
    };
  }
  try {
    const opened = await new Resolver({
      limits,
      reader: reader.for(context),
      source: { open: async () => ({ uri, content, encoding }) },
    }).open(uri);
    const { findings, types, instances, signatures, interface: read } = await opened.data();
    const { anchors, references } = entriesOf(read);
    if (!certain && read.header.length === 0) return undefined;
    const written = await outboundLinks(opened);
    const targetIn = targetsFrom(uri);
    const rowsOf = (link: OutboundLink): LinkRow[] =>
      (link.stub?.files.flatMap(({ addresses }) => addresses) ?? [link.address]).flatMap((address) => {
        const registered = isRegistryAddress(address) && !opened.linkedAnchor(address.slice(1));
        const target = registered
          ? {
              origin: '',
              repository: '',
              revision: '',
              path: anchorKey(address.slice(1)),
              anchor: address.slice(1),
            }
          : targetIn(address);
        if (!target) return [];
        // A stub finds its file in any capitals and Unicode form, so the index has one form of the path.
        const targetPath = link.stub && target.revision === '' ? folded(target.path) : target.path;
        return [{ ...target, path: targetPath, kind: link.kind, digest: link.digest, line: link.line }];
      });
    const links = {
      *[Symbol.iterator]() {
        // What an archive's root links to inside the archive is not in the repository.
        for (const link of written)
          if (opened.uri === uri || URL.canParse(link.address)) yield { link, rows: rowsOf(link) };
      },
    };
    const isPlain = opened.uri === uri && !opened.xml && !findings.some(isError);
    const uuids: string[] = [];
    for (const {
      entry: { name, item },
    } of anchors.mayHave('uuid')) {
      if (isUuid(name) && !(is(item, 'uri') && item.uri.toLowerCase().endsWith(`#${anchorKey(name)}`)))
        uuids.push(anchorKey(name));
      await pace();
    }
    takeTerms?.(await searchTerms(path, opened));
    const relates = Number(instances > 0 && references.length > 0);
    const facts = {
      instances,
      anchors: anchors.length,
      occurrences: types.NEXT_ASSEMBLY_USAGE_OCCURRENCE ?? 0,
      storeys: types.IFCBUILDINGSTOREY ?? 0,
      facilityParts: Object.entries(types).reduce(
        (sum, [type, count]) => sum + (FACILITY_PART.test(type) ? count : 0),
        0,
      ),
    };
    return {
      facts,
      entry: {
        ...entry,
        relates,
        uuids,
        links: { [Symbol.iterator]: () => Iterator.from(links).flatMap(({ rows }) => rows) },
      },
      // The index must stay valid when schemas change, so files are read without any, and that is no finding.
      findings: [
        ...findings.filter(({ code }) => code !== 'xml-without-schema'),
        ...(await voidSignatures(opened, signatures, limits)),
      ],
      links,
      linkCount: written.length,
      claimsRelease: fileClaimsRelease(opened),
      offers: isPlain && anchors.length <= MOST_OFFERS ? await offersOf(opened) : undefined,
    };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const message = error.message.replaceAll(uri, path);
    return certain
      ? { entry, findings: [wholeFileError(uri, error.code, message)], links: [], linkCount: 0 }
      : undefined;
  }
}

async function saysPart21(text: Content): Promise<boolean> {
  return /^(\xef\xbb\xbf)?\s*ISO-10303-21\s*;/.test((await text.read(0, 64)).toString('latin1'));
}

/** Finds the signatures that do not match the text. Whether a signer is trusted is left to audits. */
async function voidSignatures(
  { text }: Fragment,
  signatures: Parameters<typeof verifySignatures>[1],
  limits: ServerLimits,
): Promise<Finding[]> {
  const { faults } = await verifySignatures(text, signatures, [], limits);
  return locate(
    text,
    faults.filter(({ code }) => code === 'signature-invalid'),
  );
}

/** Whether an address, written in the file at `path`, goes by `..` above the top of that file's revision. */
export function climbsOut(address: string, path: string): boolean {
  if (/^\w[^/\\]*$/.test(address) || URL.canParse(address) || address.startsWith('/')) return false;
  const revisionName = { owner: 'owner', repo: 'repo', revision: SAME_REVISION };
  const target = absoluteAddress(address, fileUri(HERE, { ...revisionName, path: path.split('/') }));
  return target?.startsWith(`${fileUri(HERE, { ...revisionName, path: [] })}/`) === false;
}

type Target = Omit<LinkRow, 'kind' | 'digest' | 'line'>;

/** Links into one file mostly stand together, and parsing its address once for all of them saves most of the time. */
function targetsFrom(holder: string): (address: string) => Target | undefined {
  let last: { file: string; target: Target | undefined } | undefined;
  return (address) => {
    const mark = address.indexOf('#');
    const [file, anchor] = [address.slice(0, mark + 1), address.slice(mark + 1)];
    if (mark < 0 || !PLAIN_ANCHOR.test(anchor)) return targetOf(address, holder);
    if (last?.file !== file) last = { file, target: targetOf(file, holder) };
    return last.target && { ...last.target, anchor };
  };
}

function targetOf(address: string, holder: string): Target | undefined {
  const url = URL.parse(absoluteAddress(address, holder) ?? '');
  const file = url && /^https?:$/.test(url.protocol) && parseFileAddress(url.pathname);
  // No file of the index has such a name.
  if (!file || /%00/.test(url.href) || !isIndexable(`${file.owner}${file.repo}${file.path.join('/')}`))
    return undefined;
  return {
    origin: url.origin === HERE ? '' : url.origin,
    repository: `${file.owner}/${file.repo}`,
    revision: file.revision === SAME_REVISION ? '' : file.revision,
    path: file.path.join('/'),
    anchor: percentDecoded(url.hash.slice(1)),
  };
}
