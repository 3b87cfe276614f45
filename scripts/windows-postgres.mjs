// Makes the Windows build of Postgres start on a Windows on which nothing else has been installed.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';

/** Microsoft allows these to be shipped beside a program, which needs no administrator and hides an older copy. */
const VISUAL_CPP_RUNTIME = ['vcruntime140.dll', 'vcruntime140_1.dll', 'msvcp140.dll'];

/** What Windows 10 and later come with. The first is the Universal C Runtime. */
const PART_OF_WINDOWS =
  /^(api-ms-win-crt-.*|advapi32|bcrypt|crypt32|iphlpapi|kernel32|ole32|oleaut32|pdh|secur32|shell32|user32|wldap32|ws2_32)\.dll$/;

/** Parts that the server never loads: those of an installer's window, and languages that need their own interpreter. */
const UNUSED = /^(wx|testplug|libcurl)|pl(perl|python|tcl)/;

/**
 * The libraries that a 64-bit Windows program names in its import table.
 * @param {Buffer} file
 * @returns {string[]}
 */
export function importsOf(file) {
  const header = file.readUInt32LE(0x3c);
  const optionalHeader = header + 24;
  const firstSection = optionalHeader + file.readUInt16LE(header + 20);
  const sections = Array.from({ length: file.readUInt16LE(header + 6) }, (_, at) => firstSection + at * 40);
  /** @param {number} address In memory, once the program is loaded. */
  const inFile = (address) => {
    const section = sections.findLast((at) => file.readUInt32LE(at + 12) <= address) ?? 0;
    return address - file.readUInt32LE(section + 12) + file.readUInt32LE(section + 20);
  };
  const table = file.readUInt32LE(optionalHeader + 120);
  const names = [];
  for (let entry = inFile(table); table !== 0 && file.readUInt32LE(entry + 12) !== 0; entry += 20) {
    const start = inFile(file.readUInt32LE(entry + 12));
    names.push(file.toString('latin1', start, file.indexOf(0, start)).toLowerCase());
  }
  return names;
}

/** @param {string} native */
function programsIn(native) {
  const names = readdirSync(native, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => /\.(exe|dll)$/i.test(name)).map((name) => join(native, name));
}

/**
 * The libraries that some program needs, and that are neither in `bin` nor part of Windows.
 * @param {string} native
 * @returns {string[]}
 */
export function missingLibraries(native) {
  const shipped = readdirSync(join(native, 'bin')).map((name) => name.toLowerCase());
  const needed = new Set(programsIn(native).flatMap((file) => importsOf(readFileSync(file))));
  return [...needed].filter((name) => !shipped.includes(name) && !PART_OF_WINDOWS.test(name)).sort();
}

/** The folder of the runtime that the newest Visual Studio on this machine offers for shipping. */
function findRedistributable() {
  const vswhere = join(process.env['ProgramFiles(x86)'] ?? '', 'Microsoft Visual Studio', 'Installer', 'vswhere.exe');
  const pattern = 'VC/Redist/MSVC/*/x64/Microsoft.VC*.CRT/vcruntime140.dll'.replaceAll('/', '\\');
  try {
    const found = execFileSync(vswhere, ['-latest', '-products', '*', '-find', pattern], { encoding: 'utf8' });
    const newest = found.trim().split(/\r?\n/).sort().at(-1);
    if (newest) return join(newest, '..');
  } catch {
    // Without Visual Studio there is no vswhere, and the remedy is the same.
  }
  throw new Error("Install Visual Studio's C++ build tools, or name the runtime's folder in TAGWELL_VC_RUNTIME.");
}

/**
 * Takes the unused parts out, puts the Visual C++ runtime in, and throws if any library is still missing.
 * @param {string} native
 * @param {string} [runtime] The folder to take the runtime from.
 */
export function completeWindowsPostgres(native, runtime = process.env.TAGWELL_VC_RUNTIME || findRedistributable()) {
  for (const file of programsIn(native)) if (UNUSED.test(basename(file))) rmSync(file);
  for (const name of VISUAL_CPP_RUNTIME) copyFileSync(join(runtime, name), join(native, 'bin', name));
  const missing = missingLibraries(native);
  if (missing.length > 0) throw new Error(`Postgres would not start on a clean Windows without ${missing.join(', ')}.`);
}
