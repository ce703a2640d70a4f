// Tells whose intermediate code an ELF or COFF object carries for link-time optimisation, from its sections.
import { items } from '../../core/base/sequence';
import type { LinkTimeCode } from '../../core/model/build';
import type { ObjectFile, Section } from '../../core/model/object';
import { IDENTIFICATION_SECTIONS, identificationsIn } from './identification';

const GCC_SECTION_PREFIX = '.gnu.lto_';
/** GCC writes this section from version 10 on. It opens with the 16-bit `major_version` of `struct lto_section`. */
const GCC_HEADER_PREFIX = '.gnu.lto_.lto.';
/** `major_version` is GCC's own major version from 11 on, and this number in GCC 10. */
const GCC_10_MAJOR_VERSION = 9;
/** The section of `clang -ffat-lto-objects`. Linkers ignore `.llvmbc`, in which rustc embeds its bitcode. */
const LLVM_SECTION = '.llvm.lto';

/** The packager's text comes first, in parentheses, as in "GCC: (Debian 12.2.0-14) 12.2.0". */
const GCC_VERSION = /^GCC: \(.*?\) (\d+(?:\.\d+)*)/;
/** Apple numbers its compilers in its own way. */
const CLANG_VERSION = /(?<!Apple )clang version (\d+(?:\.\d+)*)/;

type StatedVersion = Pick<LinkTimeCode, 'version' | 'evidence'>;

export function holdsLinkTimeCode(sectionName: string): boolean {
  return sectionName.startsWith(GCC_SECTION_PREFIX) || sectionName === LLVM_SECTION;
}

function versionInIdentification({ sections }: ObjectFile, pattern: RegExp): StatedVersion | undefined {
  for (const section of items(sections)) {
    if (!IDENTIFICATION_SECTIONS.includes(section.name)) continue;
    for (const { text, range } of identificationsIn(section)) {
      const version = pattern.exec(text)?.[1];
      if (version) return { version, evidence: range };
    }
    return undefined;
  }
  return undefined;
}

function versionInGccHeader(header: Section | undefined, littleEndian: boolean): StatedVersion | undefined {
  const bytes = header?.bytes.read(0, 2);
  if (!header || bytes?.length !== 2) return undefined;
  // The compiler stores the structure in the byte order of the machine that it ran on, which may not be the target's.
  const major = bytes[littleEndian ? 0 : 1] || bytes[littleEndian ? 1 : 0]!;
  if (major < GCC_10_MAJOR_VERSION) return undefined;
  const version = String(major === GCC_10_MAJOR_VERSION ? 10 : major);
  return { version, evidence: { offset: header.offset, size: 2 } };
}

/** `candidates` are the positions of the sections that may hold intermediate code. */
export function linkTimeCodeIn(object: ObjectFile, candidates: number[]): LinkTimeCode | undefined {
  const sections = candidates
    .map((position) => object.sections.at(position)!)
    .filter(({ name }) => holdsLinkTimeCode(name));
  const [first] = sections;
  if (!first || object.linked) return undefined;
  const evidence = first.record;
  if (first.name === LLVM_SECTION)
    return {
      kind: 'llvm',
      title: 'LLVM',
      hasMachineCode: true,
      evidence,
      ...versionInIdentification(object, CLANG_VERSION),
    };
  const header = sections.find(({ name }) => name.startsWith(GCC_HEADER_PREFIX));
  const stated =
    versionInIdentification(object, GCC_VERSION) ??
    versionInGccHeader(header, object.architecture.littleEndian);
  return {
    kind: 'gcc',
    title: 'GCC',
    isTiedToMajorVersion: true,
    hasMachineCode: !object.storedSymbols,
    evidence,
    ...stated,
  };
}
