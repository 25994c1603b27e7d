import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from './folder.ts';

/** Keys and certificates that OpenSSL makes, as NAME.key and NAME.pem in one folder. */
export function authority() {
  const folder = folderWith();
  const openssl = (line, ...more) =>
    execFileSync('openssl', [...line.split(' '), ...more], { cwd: folder.path, stdio: 'pipe' });
  const text = (name) => readFileSync(join(folder.path, name), 'utf8');
  const issue = (
    name,
    { by = undefined, key = 'ec', extensions = 'basicConstraints=CA:FALSE', days = 2, flags = '' } = {},
  ) => {
    const algorithm = key === 'ec' ? 'ec -pkeyopt ec_paramgen_curve:P-256' : key;
    openssl(`req -new -newkey ${algorithm} -nodes -keyout ${name}.key -out ${name}.csr -subj /CN=${name}`);
    folder.write({ [`${name}.ext`]: `${extensions}\nsubjectKeyIdentifier=hash` });
    const issuer = by ? `-CA ${by}.pem -CAkey ${by}.key` : `-signkey ${name}.key`;
    openssl(
      `x509 -req -in ${name}.csr ${issuer} -days ${days} -extfile ${name}.ext -out ${name}.pem ${flags}`.trim(),
    );
    return { key: text(`${name}.key`), certificates: text(`${name}.pem`) };
  };
  return { ...folder, openssl, text, issue };
}

export const CA = { extensions: 'basicConstraints=critical,CA:TRUE' };
