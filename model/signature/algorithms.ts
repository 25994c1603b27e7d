/** The object identifiers that signatures and certificates share. */
export const RSA_PSS = '1.2.840.113549.1.1.10';
export const SHA256 = '2.16.840.1.101.3.4.2.1';

/** The digest algorithms, with the names that Node's crypto gives them. */
export const DIGESTS = new Map([
  ['1.3.14.3.2.26', 'sha1'],
  ['2.16.840.1.101.3.4.2.4', 'sha224'],
  [SHA256, 'sha256'],
  ['2.16.840.1.101.3.4.2.2', 'sha384'],
  ['2.16.840.1.101.3.4.2.3', 'sha512'],
]);
