// The build facts that several object formats show in the same way.
import { quote } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import { Malformed } from '../../core/decode/cursor';
import type { BuildFact, LinkTimeCode } from '../../core/model/build';
import type { Section } from '../../core/model/object';
import { identificationsIn } from './identification';

/**
 * A section of frames alone is no debug information, since some compilers always write one. ARM's compilers add the
 * source file to the name, as in ".debug_info$$$sprite.c".
 */
const DWARF_SECTION = /(?:^|[._])z?debug_(?:info|line)(?:\.dwo$|\$|$)/;
/** Linkers sign a file in the same section as compilers do. */
const LINKER_IDENTIFICATION = /^(?:Linker: |mold |ArmLink|ARM Linker)/;

/** A fact whose evidence is damaged is left out. */
export function unlessMalformed<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (failure) {
    if (failure instanceof Malformed) return undefined;
    throw failure;
  }
}

/** The compilers that signed a section. A linked file has several, which include that of its start-up files. */
export function compilerFact(section: Section | undefined): BuildFact | undefined {
  const found = section ? identificationsIn(section) : [];
  const signatures = found.filter(({ text }) => !LINKER_IDENTIFICATION.test(text) && /^[ -~]+$/.test(text));
  const [first] = signatures;
  if (!first) return undefined;
  return {
    key: 'compiler',
    value: [...new Set(signatures.map(({ text }) => text))].join('; '),
    evidence: first.range,
    reason: `The compiler left its name in the section ${quote(section!.name)}.`,
  };
}

/** `searched` is the table in which nothing was found. */
export function ltoFact(code: LinkTimeCode | undefined, searched: ByteRange): BuildFact {
  if (!code) {
    const reason = 'No section holds intermediate code that a linker would compile.';
    return { key: 'lto', value: 'none', evidence: searched, reason, isFromAbsence: true };
  }
  const { kind, title = kind, version, hasMachineCode, evidence } = code;
  const compiler = version ? `${title} ${version}` : title;
  return {
    key: 'lto',
    value: kind,
    text: hasMachineCode ? `${compiler}, with machine code` : compiler,
    evidence,
    reason: hasMachineCode
      ? `The object has intermediate code of ${compiler} beside its machine code.`
      : `The object has only intermediate code, so the linker must be able to read that of ${compiler}.`,
  };
}

export function isDwarfSection(name: string): boolean {
  return DWARF_SECTION.test(name);
}

export function debugInfoFact(value: string, text: string, { name, record }: Section): BuildFact {
  return { key: 'debugInfo', value, text, evidence: record, reason: `${quote(name)} holds ${text} tables.` };
}

/** `searched` is the table in which nothing was found. */
export function noDebugInfoFact(searched: ByteRange): BuildFact {
  const reason = 'Nothing in the file describes its source lines or types.';
  return { key: 'debugInfo', value: 'none', evidence: searched, reason, isFromAbsence: true };
}
