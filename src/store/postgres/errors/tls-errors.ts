type Explanations = readonly (readonly [sign: RegExp, explanation: string])[];

/** By the codes that Node takes from OpenSSL. Node's own messages are not quoted, as they can name the host. */
const handshakeFaults: Explanations = [
  [
    /SELF_SIGNED|UNABLE_TO_VERIFY_LEAF|UNABLE_TO_GET_ISSUER|CERT_UNTRUSTED|CERT_SIGNATURE_FAILURE/,
    "The database's certificate is not signed by a trusted authority. Give the authority's certificate, or a " +
      "self-signed one itself, with sslrootcert=FILE in the store's URL.",
  ],
  [
    /ERR_TLS_CERT_ALTNAME_INVALID/,
    "The database's certificate was issued for another host. Use a host that it names in the store's URL, or check " +
      'only its authority, with uselibpqcompat=true&sslmode=verify-ca&sslrootcert=FILE.',
  ],
  [
    /CERT_HAS_EXPIRED/,
    "The database's certificate, or its authority's, has expired. Renew the database's ssl_cert_file or the file in " +
      "sslrootcert, or correct this machine's clock.",
  ],
  [
    /CERT_NOT_YET_VALID/,
    "The database's certificate is not valid yet. Correct this machine's clock, or the database's ssl_cert_file.",
  ],
  [
    /ALERT_(UNKNOWN_CA|\w*CERTIFICATE)/,
    "The database did not accept the client certificate. Give a valid one, signed by an authority in the database's " +
      "ssl_ca_file, with sslcert=FILE and sslkey=FILE in the store's URL.",
  ],
  [/KEY_VALUES_MISMATCH/, "The key in sslkey does not belong to the certificate in sslcert. Correct the store's URL."],
  [
    /^ERR_OSSL_/,
    "The file in sslcert or sslkey cannot be used. The store's URL must name PEM files, and a key with no passphrase.",
  ],
  [
    /CERT|^INVALID_(CA|PURPOSE)$|^PATH_LENGTH_EXCEEDED$/,
    "The database's certificate cannot be used. Check the database's ssl_cert_file, and sslrootcert in the store's URL.",
  ],
];

/** By the words of PostgreSQL and PgBouncer, which give these refusals no code of their own. */
const refusals: Explanations = [
  [
    /client certificate|certificate authentication/,
    "Give this user's client certificate with sslcert=FILE and sslkey=FILE in the store's URL.",
  ],
  [
    /no encryption|SSL off|SSL required/,
    "If it only takes TLS, add sslmode=verify-full to the store's URL. Otherwise allow this user in pg_hba.conf.",
  ],
];

const explanationFor = (text: string, explanations: Explanations): string | undefined =>
  explanations.find(([sign]) => sign.test(text))?.[1];

/** The cause of a failure of the driver, and the setting that settles it, if the failure is one of TLS. */
export function tlsFault(code: string, message: string): string | undefined {
  if (message.includes('does not support SSL')) {
    return "The database does not offer it. Turn on its setting ssl, or put sslmode=disable in the store's URL.";
  }
  const general = /SSL/.test(`${code} ${message}`) ? "Check sslmode in the store's URL." : undefined;
  return explanationFor(code, handshakeFaults) ?? general;
}

/** The setting that settles a refused login, if it was refused over TLS or a certificate. */
export const tlsAdvice = (message: string): string | undefined => explanationFor(message, refusals);
