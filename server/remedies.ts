/**
 * The library words its remedies for the command line, and the server rewords them as it sends them. That also
 * covers the findings that audits have stored. A test fails for a message that names a flag or a command and has
 * no rewording here.
 */

/** Who reads a message: a caller of the HTTP API, which includes the web app, or someone at a terminal who uses git. */
export type Audience = 'api' | 'git';

type Rewording = [commandLine: string | RegExp, overHttp: string];

/** Only the server's operator can change these settings or run these commands. */
const SETTINGS: Rewording[] = [
  [/raise it with --limit (\S+)=N\./g, "ask the server's operator to raise the limit $1."],
  [/The operator can allow it with --allow-host \S+\./g, "Ask the server's operator to allow that host."],
  [
    /with --allow-host (\S+) (it is given the name|the proxy looks the name up)/g,
    "if the server's operator allows $1, $2",
  ],
  [
    "Run npm rebuild node, install Anchorage again, or tell the server's operator.",
    "Tell the server's operator.",
  ],
  ['Drop --offline to follow it.', "Host the file here, or ask the server's operator."],
  ['this server runs with --offline', 'this server runs offline'],
  ['name it with --schemas.', "ask the server's operator to install it."],
  ['Give the .exp file with --schemas.', 'Add the .exp file to the repository.'],
  ['name it with --trust.', "ask the server's operator to trust it too."],
  ['its encoding with --encoding', 'its encoding with the attribute encoding in .gitattributes'],
];

/** Someone who pushes has a clone and a terminal in which to run these. A caller of the API may have neither. */
const COMMANDS: Rewording[] = [
  [
    /Put it back with anchorage checkin FILE FOLDER#(\S+)\. If it is the whole model now, use --replace\./g,
    'Check it in as <$1>. If it is the whole model now, split it with replace in the API.',
  ],
  [
    'Give three plain exports, or the folders of three split models.',
    'Only plain exports and split models are merged by meaning.',
  ],
  [
    'is not a folder on this machine. Clone or unpack the model, and merge the copy.',
    'is a split model. Merge it by a proposal or a commit, or merge in a clone.',
  ],
  [
    'To go on regardless, use --partial.',
    'Mend that first. The API routes flatten, archive and tolerances go on regardless with partial=1.',
  ],
  ['Run anchorage inspect to list its anchors.', "Look up its anchors in the file's interface."],
  ['anchorage inspect lists them.', "the model's interface lists them."],
  ['Run anchorage inspect to list the anchors.', "Look up the anchors in the file's interface."],
  [
    /Make (one|its anchors) with anchorage expose\./g,
    'Commit it with the choice to expose it, and use the interface file that this adds.',
  ],
  ['Run anchorage check on it,', 'Check that file,'],
  ['Run anchorage check.', 'Check the file against its schema.'],
  [
    'with anchorage expose if an interface file names its instances by number, and otherwise with anchorage lock.',
    'expose the file again if an interface file names its instances by number, and otherwise pin its new digest.',
  ],
  ['Review it, and run anchorage lock.', 'Review it, and renew its stamp in the file that uses it.'],
  ['pin it with anchorage lock.', 'pin its digest in the file that uses it.'],
  ['accept it with anchorage embed --reference.', 'pin its new digest in that file.'],
  ['Rewrite the file with anchorage convert.', 'Convert the file to the published edition.'],
  ['(--drop-signatures, or dropSignatures in the API)', '(dropSignatures in the API)'],
  ['Replace it with anchorage sign --drop-signatures.', 'Remove it, and sign the file again.'],
  [
    'replace the signatures with anchorage sign --drop-signatures.',
    'sign the file again in place of its present signatures.',
  ],
  ['or name instances with --anchor NAME=#N.', 'or keep the file as it is.'],
  ['Give the interface file another name, or use --fresh.', 'Rename or remove that file first.'],
  ['Or start anew with --fresh.', 'Or remove that file to start anew.'],
  ['Choose one side (git checkout --ours or --theirs),', 'Keep one side,'],
  ['Fetch the model with git lfs pull.', 'Upload the model itself.'],
  ['Send it again with git lfs push --all,', 'Upload it again,'],
  ['Run git lfs push --all in a clone that has it,', 'Upload it again from a clone that has it,'],
  ['Run git lfs fsck, and push again.', 'Check the file, and send it again.'],
  ['Convert it with openssl x509 -inform DER.', 'Convert it from DER to PEM.'],
  ['Run git lfs push --all.', 'Whoever has the file must upload it.'],
  [
    'Ask them to run git lfs unlock, or the owner to do so with --force.',
    "Ask them or the repository's owner to unlock it.",
  ],
];

export const REWORDINGS: Record<Audience, Rewording[]> = { api: [...SETTINGS, ...COMMANDS], git: SETTINGS };

export function reworded(message: string, audience: Audience): string {
  return REWORDINGS[audience].reduce(
    (text, [commandLine, overHttp]) => text.replaceAll(commandLine, overHttp),
    message,
  );
}

/** Rewords a diagnostic for an answer that the routes' schemas do not see: a webhook, or JSON that a worker writes. */
export function withApiRemedy<Finding extends { message: string }>(finding: Finding): Finding {
  return { ...finding, message: reworded(finding.message, 'api') };
}
