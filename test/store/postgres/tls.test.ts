import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type Cluster, hasPostgres, startCluster } from '../../support/postgres.js';
import { soon } from '../pages.js';
import { open } from './open.js';

describe.runIf(hasPostgres('the tests of TLS'))('TLS with the database', () => {
  let cluster: Cluster;
  let dir: string;

  /** Makes NAME.key and NAME.crt. Without an authority, the certificate signs itself. */
  function certify(name: string, subject: string, { authority = '', days = 2 } = {}) {
    const openssl = (flags: string) => execFileSync('openssl', flags.split(' '), { cwd: dir, stdio: 'pipe' });
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key -subj /CN=${subject}`;
    if (!authority) return openssl(`req -x509 ${key} -out ${name}.crt`);
    fs.writeFileSync(path.join(dir, 'names'), `subjectAltName=${/^\d/.test(subject) ? 'IP' : 'DNS'}:${subject}`);
    openssl(`req ${key} -out request`);
    const signer = `-CA ${authority}.crt -CAkey ${authority}.key -set_serial 1`;
    return openssl(`x509 -req -in request ${signer} -days ${days} -extfile names -out ${name}.crt`);
  }

  beforeAll(async () => {
    dir = fs.mkdtempSync(path.join(os.tmpdir(), 'tbitems-tls-'));
    certify('ca', 'authority');
    certify('self', 'certified');
    certify('good', '127.0.0.1', { authority: 'ca' });
    certify('expired', '127.0.0.1', { authority: 'ca', days: -1 });
    certify('misnamed', 'another-host', { authority: 'ca' });
    certify('client', 'certified', { authority: 'ca' });
    const files = Object.fromEntries(fs.readdirSync(dir).map((f) => [f, fs.readFileSync(path.join(dir, f), 'utf8')]));
    files['pg_hba.conf'] = 'host all wiki 127.0.0.1/32 password\nhostssl all certified 127.0.0.1/32 cert\n';
    cluster = await startCluster({ files, settings: ["ssl_ca_file = 'ca.crt'"] });
    await cluster.query('CREATE USER certified SUPERUSER');
  });
  afterAll(async () => {
    await cluster.remove();
    fs.rmSync(dir, { recursive: true });
  });

  async function serve(certificate: string) {
    const settings = {
      ssl: certificate !== 'none',
      ssl_cert_file: `${certificate}.crt`,
      ssl_key_file: `${certificate}.key`,
    };
    for (const [name, value] of Object.entries(settings)) await cluster.query(`ALTER SYSTEM SET ${name} = '${value}'`);
    await cluster.query('SELECT pg_reload_conf()');
    await soon(() => cluster.query('SHOW ssl_key_file')).toEqual([{ ssl_key_file: settings.ssl_key_file }]);
  }

  const openAs = (user: string, query: string) => {
    const withPaths = query.replace(/\w+\.(crt|key)/g, (file) => encodeURIComponent(path.join(dir, file)));
    return open(`${cluster.url.replace('//wiki:', `//${user}:`)}?${withPaths}`);
  };

  const trusting = 'sslmode=verify-full&sslrootcert=ca.crt';

  it.each([
    ['none', 'wiki', trusting, /does not offer it.*sslmode=disable/],
    ['self', 'wiki', 'sslmode=verify-full', /not signed by a trusted authority.*sslrootcert=FILE/],
    ['good', 'wiki', 'sslmode=verify-full', /not signed by a trusted authority.*sslrootcert=FILE/],
    ['expired', 'wiki', trusting, /has expired.*ssl_cert_file/],
    ['misnamed', 'wiki', trusting, /another host.*sslmode=verify-ca/],
    ['good', 'wiki', 'sslrootcert=absent.crt&sslcert=client.crt', /that sslrootcert names cannot be read \(ENOENT\)/],
    ['good', 'wiki', 'uselibpqcompat=true&sslmode=verify-ca', /needs sslrootcert/],
    ['good', 'certified', '', /only takes TLS, add sslmode=verify-full/],
    ['good', 'certified', trusting, /client certificate with sslcert=FILE/],
    ['good', 'certified', `${trusting}&sslcert=self.crt&sslkey=self.key`, /did not accept the client certificate/],
    ['good', 'certified', `${trusting}&sslcert=good.crt&sslkey=good.key`, /this user's client certificate/],
    ['good', 'certified', `${trusting}&sslcert=client.crt&sslkey=self.key`, /sslkey does not belong/],
    ['good', 'certified', `${trusting}&sslcert=client.key&sslkey=client.crt`, /must name PEM files/],
  ])('certificate %s, user %s, ?%s: the error names the cause', async (certificate, user, query, cause) => {
    await serve(certificate);
    await expect(openAs(user, query)).rejects.toThrow(cause);
  });

  it.each([
    ['good', 'wiki', trusting],
    ['misnamed', 'wiki', 'uselibpqcompat=true&sslmode=verify-ca&sslrootcert=ca.crt'],
    ['good', 'certified', `${trusting}&sslcert=client.crt&sslkey=client.key`],
  ])('certificate %s, user %s, ?%s: the advice works', async (certificate, user, query) => {
    await serve(certificate);
    expect(await (await openAs(user, query)).list()).toEqual([]);
  });
});
