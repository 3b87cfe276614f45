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
  ['GNU libintl', /^libintl/, /^gettext-base$/],
];

/**
 * What Debian does not have, with its notice in resources/licences, and the common licence that the notice names. The
 * Visual C++ runtime is put beside postgres.exe only later, when the package is made.
 * @type {[name: string, files: RegExp, notice: string, common?: string][]}
 */
const NOT_IN_DEBIAN = [
  ['GNU libiconv', /^libiconv/, 'libiconv.txt', 'LGPL-2.1'],
  ['Microsoft Visual C++ runtime', /^(postgres\.exe|vcruntime|msvcp)/, 'visual-cpp-runtime.txt'],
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
  const others = NOT_IN_DEBIAN.filter(([, known]) => files.some((file) => known.test(file)));
  const notices = others.map(([name, , notice]) => [
    name,
    readFileSync(new URL(`../resources/licences/${notice}`, import.meta.url), 'utf8'),
  ]);
  const needed = others.flatMap(([, , , name]) => name ?? []);
  const referredTo = own.flatMap(([, text]) => text?.match(/(?<=common-licenses\/)[\w.-]*\w/g) ?? []);
  const common = [...new Set([...referredTo, ...needed])]
    .map((name) => ({ name, text: read('common-licenses', name) }))
    .flatMap(({ name, text }) => (text || needed.includes(name) ? [[name, text]] : []));
  return [...own, ...notices, ...common]
    .map(([name, text]) => `## ${name}\n\n${text?.trimEnd() || TEXT_MISSING}\n`)
    .join('\n');
}

/**
 * The libraries of a build that the lists above do not know, and whose licences would so be left out.
 * @param {string} native
 * @returns {string[]}
 */
export function unknownLibraries(native) {
  const programs = readdirSync(join(native, 'bin'));
  // On Windows the libraries lie beside the programs, and `lib` holds only modules of Postgres itself.
  const files = programs.includes('postgres.exe') ? programs : readdirSync(join(native, 'lib'));
  // The links without a version lead to a file that has one.
  const libraries = files.filter((file) => /\.(dll|dylib|so\..*)$/.test(file) && !/^lib(ssl|crypto)\.dylib/.test(file));
  return libraries.filter((file) => ![...SOFTWARE, ...NOT_IN_DEBIAN].some(([, known]) => known.test(file)));
}
