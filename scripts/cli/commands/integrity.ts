import type { Command } from 'commander';
import { readTextFile } from '../../../model/content/text-file.ts';
import { lock } from '../../../model/operations/lock.ts';
import { type Population, population } from '../../../model/operations/population.ts';
import { sign } from '../../../model/operations/sign.ts';
import { survey } from '../../../model/resolve/survey.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { auditWithLinkers } from '../../../sandbox/linkers/recheck.ts';
import { type CommonOptions, command, inSandbox, resolverFor, trustOption, trustRoots } from '../options.ts';
import { diagnosticLines, print, shortAddress } from '../report.ts';
import { DROP_SIGNATURES, localUrl, rewrite } from '../rewrite.ts';

function populationLines({ files, diagnostics, complete, instances }: Population): string[] {
  return [
    ...files.map(
      ({ uri, instances, digest, stamp, signature, signers }) =>
        `${String(instances).padStart(10)}  ${shortAddress(uri)}  (digest ${digest}, stamp ${stamp}, signature ${signature}${signers ? `: ${signers.join('; ')}` : ''})`,
    ),
    ...diagnosticLines(diagnostics),
    `${complete ? 'Complete' : 'Incomplete'}: ${instances} instances in ${files.length} files.`,
  ];
}

export function addIntegrityCommands(program: Command): void {
  command(program, 'population <address>', "list the files of a model's schema population")
    .addOption(trustOption())
    .action(async (address: string, options: CommonOptions & { trust?: string[] }) => {
      const json = await population(resolverFor(options), toUrl(address).href, {
        trust: trustRoots(options.trust),
      });
      print({ json, lines: populationLines(json), failed: !json.complete }, options.json);
    });

  command(program, 'audit <address>', 'check every link, stamp, digest and signature of a population')
    .addOption(trustOption())
    .action(async (address: string, options: CommonOptions & { trust?: string[] }) => {
      const resolver = resolverFor({ ...options, cache: undefined });
      const members = await survey(resolver, toUrl(address).href);
      const json = await inSandbox(options, (sandbox) =>
        auditWithLinkers(sandbox, resolver, members, trustRoots(options.trust)),
      );
      print(
        {
          json,
          lines: [...populationLines(json), `The audit ${json.ok ? 'passed' : 'failed'}.`],
          failed: !json.ok,
        },
        options.json,
      );
    });

  command(program, 'lock <file>', "record the stamps and digests of a file's population in its header")
    .option(...DROP_SIGNATURES)
    .action(async (file: string, options: CommonOptions & { dropSignatures?: boolean }) => {
      const {
        uri,
        content,
        population: json,
      } = await lock(resolverFor({ ...options, cache: undefined }), localUrl(file), options);
      if (content) await rewrite(uri, content.chunks());
      print(
        {
          json,
          lines: [
            ...populationLines(json),
            `${content ? 'Locked' : 'Nothing had to change in'} ${shortAddress(uri)}.`,
          ],
        },
        options.json,
      );
    });

  command(program, 'sign <file>', 'append a signature')
    .requiredOption('--key <pem>', 'an RSA or ECDSA private key')
    .requiredOption('--cert <pem>', "the key's certificate, and those of its issuers")
    .option('--drop-signatures', 'replace the signatures that the file has')
    .action(
      async (
        file: string,
        options: CommonOptions & { key: string; cert: string; dropSignatures?: boolean },
      ) => {
        const resolver = resolverFor(options);
        const { uri } = await resolver.open(localUrl(file));
        const [key, certificates] = [readTextFile(options.key), readTextFile(options.cert)];
        const { chunks, ...json } = await sign(
          resolver,
          uri,
          {
            key,
            certificates,
            passphrase: process.env.ANCHORAGE_KEY_PASSPHRASE,
          },
          options,
        );
        await rewrite(uri, chunks());
        const warnings = json.warning ? [`warning: ${json.warning}`] : [];
        print({ json, lines: [...warnings, `Signed ${shortAddress(uri)} as ${json.signer}.`] }, options.json);
      },
    );
}
