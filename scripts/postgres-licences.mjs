// The npm packages of Postgres hold no licence texts, so these are taken from Debian's packages of the same software.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Marks a text that could not be had. A release refuses to hold it. */
export const TEXT_MISSING = 'The text was not on the machine that made this build.';

/**
 * Each piece of software, the files by which it is known in a build, and the Debian package that has its licence.
 * @type {[name: string, files: RegExp, debian: RegExp, excerpt?: RegExp][]}
 */
const SOFTWARE = [
  ['PostgreSQL', /^lib(pq|ecpg|pgtypes)/, /^libpq5$/],
  ['ICU', /^(lib)?icu/, /^libicu\d+$/],
  ['OpenSSL 3', /^lib(ssl|crypto)([.-]3|\.so\.3)/, /^libssl3(t64)?$/],
  // Debian no longer has this version, but quotes both of its licences for a library that took code from it.
  ['OpenSSL 1.1', /^lib(ssl|crypto)\.so\.1/, /^libsasl2-2$/, /^License: (OpenSSL|SSLeay)\n( .*\n)+/gm],
  ['libxml2', /^libxml2/, /^libxml2(-\d+)?$/],
  ['libxslt', /^libxslt/, /^libxslt1\.1$/],
  ['zlib', /^(libz\.|zlib1)/, /^zlib1g$/],
  ['liblzma', /^liblzma/, /^liblzma5$/],
  ['LZ4', /^liblz4/, /^liblz4-1$/],
  ['Zstandard', /^libzstd/, /^libzstd1$/],
  ['OSSP uuid', /^libossp-uuid/, /^libossp-uuid16$/],
  ['libuuid', /^libuuid/, /^libuuid1$/],
  ['MIT Kerberos', /^lib(krb5|k5crypto|gssapi_krb5|com_err)/, /^libkrb5-3$/],
  ['libedit', /^libedit/, /^libedit2$/],
  // Debian has no libiconv. It is under the same licence as libintl, the GNU Lesser General Public License.
  ['GNU libintl and libiconv', /^lib(intl|iconv)/, /^gettext-base$/],
];

/**
 * The licences of a build of Postgres and of its libraries, as Markdown.
 * @param {string} native The folder with the build's `bin` and `lib`.
 * @param {string} share Debian's /usr/share, or a copy of its `doc` and `common-licenses`.
 * @returns {string}
 */
export function postgresLicences(native, share = process.env.TAGWELL_LICENCE_FOLDER || '/usr/share') {
  /** @param {string} folder */
  const list = (folder) => (existsSync(folder) ? readdirSync(folder) : []);
  /** @param {string[]} path */
  const read = (...path) => (existsSync(join(share, ...path)) ? readFileSync(join(share, ...path), 'utf8') : '');
  const files = [...list(join(native, 'bin')), ...list(join(native, 'lib'))];
  const own = SOFTWARE.filter(([, known]) => files.some((file) => known.test(file))).map(
    ([name, , debian, excerpt]) => {
      const text = read('doc', list(join(share, 'doc')).find((folder) => debian.test(folder)) ?? '', 'copyright');
      return [name, excerpt ? (text.match(excerpt)?.join('\n') ?? '') : text];
    },
  );
  const referredTo = new Set(own.flatMap(([, text]) => text?.match(/(?<=common-licenses\/)[\w.-]*\w/g) ?? []));
  const common = [...referredTo].map((name) => [name, read('common-licenses', name)]).filter(([, text]) => text);
  return [...own, ...common].map(([name, text]) => `## ${name}\n\n${text?.trimEnd() || TEXT_MISSING}\n`).join('\n');
}

/**
 * The libraries of a build that the list above does not know, and whose licences would so be left out.
 * @param {string} native
 * @returns {string[]}
 */
export function unknownLibraries(native) {
  const programs = readdirSync(join(native, 'bin'));
  // On Windows the libraries lie beside the programs, and `lib` holds only modules of Postgres itself.
  const files = programs.includes('postgres.exe') ? programs : readdirSync(join(native, 'lib'));
  // The links without a version lead to a file that has one, and the Visual C++ runtime has no text to pass on.
  const libraries = files.filter(
    (file) => /\.(dll|dylib|so\..*)$/.test(file) && !/^(vcruntime|msvcp|lib(ssl|crypto)\.dylib)/.test(file),
  );
  return libraries.filter((file) => !SOFTWARE.some(([, known]) => known.test(file)));
}
