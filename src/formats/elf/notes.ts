// Reads the build facts in GNU's notes: the oldest kernel, and the program properties of the x86 and AArch64 psABIs.
import { latin1 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import type { Cursor } from '../../core/decode/cursor';
import { flagNames, type NamesByValue } from '../../core/decode/explain';
import type { InputFile } from '../../core/decode/input-file';
import type { BuildFact } from '../../core/model/build';
import type { Section } from '../../core/model/object';
import { EM_386, EM_AARCH64, EM_X86_64 } from './constants';
import type { ElfHeader } from './records';

const NT_GNU_ABI_TAG = 1;
const NT_GNU_PROPERTY_TYPE_0 = 5;
const GNU_ABI_TAG_SYSTEMS = ['Linux', 'Hurd', 'Solaris', 'FreeBSD'];
/** These sections have a few dozen bytes. */
const MAX_NOTE_BYTES = 4096;

const GNU_PROPERTY_X86_ISA_1_NEEDED = 0xc0008002;
const X86_LEVELS = ['x86-64', 'x86-64-v2', 'x86-64-v3', 'x86-64-v4'];

/** The property GNU_PROPERTY_*_FEATURE_1_AND, which lists the protections that all of the code is ready for. */
const X86_FEATURES = { pr_type: 0xc0000002, names: { 1: 'IBT', 2: 'SHSTK' } };
const FEATURES: Record<number, { pr_type: number; names: NamesByValue }> = {
  [EM_386]: X86_FEATURES,
  [EM_X86_64]: X86_FEATURES,
  [EM_AARCH64]: { pr_type: 0xc0000000, names: { 1: 'BTI', 2: 'PAC', 4: 'GCS' } },
};

function roundedUp(size: number, alignment: number): number {
  return Math.ceil(size / alignment) * alignment;
}

/** Gives a cursor on the descriptor of each of GNU's notes of one type. */
function descriptorsIn(file: InputFile, section: Section, wantedType: number, alignment: number): Cursor[] {
  const cursor = file.cursor(section.offset, Math.min(section.bytes.size, MAX_NOTE_BYTES));
  const descriptors: Cursor[] = [];
  while (cursor.left > 0) {
    const n_namesz = cursor.u32('Name size', '');
    const n_descsz = cursor.u32('Descriptor size', '');
    const n_type = cursor.u32('Type', '');
    const owner = cursor.text('Name', roundedUp(n_namesz, 4), '', latin1);
    if (n_descsz > cursor.left) break;
    if (owner === 'GNU\0' && n_type === wantedType) descriptors.push(file.cursor(cursor.offset, n_descsz));
    cursor.offset += roundedUp(n_descsz, alignment);
  }
  return descriptors;
}

/** Reads `.note.ABI-tag`, which the C library's start-up file brings into a program. */
export function minimumKernelFact(file: InputFile, section: Section): BuildFact | undefined {
  const [cursor] = descriptorsIn(file, section, NT_GNU_ABI_TAG, 4);
  if (!cursor) return undefined;
  const evidence = { offset: cursor.offset, size: cursor.left };
  const system = GNU_ABI_TAG_SYSTEMS[cursor.u32('System', '')];
  const value = ['Major', 'Minor', 'Patch'].map((label) => cursor.u32(label, '')).join('.');
  if (!system) return undefined;
  const reason = 'The ABI tag names the oldest kernel on which the code runs.';
  return { key: 'minimumOs', value, text: `${system} ${value}`, evidence, reason };
}

/** Reads `.note.gnu.property`. */
export function propertyFacts(file: InputFile, header: ElfHeader, section: Section): BuildFact[] {
  const features = FEATURES[header.e_machine];
  if (!features) return [];
  const alignment = header.is64Bit ? 8 : 4;
  const facts: BuildFact[] = [];
  for (const cursor of descriptorsIn(file, section, NT_GNU_PROPERTY_TYPE_0, alignment)) {
    while (cursor.left > 0) {
      const evidence: ByteRange = { offset: cursor.offset, size: 12 };
      const pr_type = cursor.u32('Type', '');
      const pr_datasz = cursor.u32('Size', '');
      const next = cursor.offset + roundedUp(pr_datasz, alignment);
      const bits = pr_datasz === 4 ? cursor.u32('Data', '') : 0;
      cursor.offset = next;
      const level = X86_LEVELS[31 - Math.clz32(bits)];
      if (pr_type === GNU_PROPERTY_X86_ISA_1_NEEDED && header.e_machine === EM_X86_64 && level) {
        const reason = 'A note names the level of the instruction set that the code needs.';
        facts.push({ key: 'processor', value: level, evidence, reason });
      } else if (pr_type === features.pr_type && bits !== 0) {
        const reason = 'A note lists the protections of control flow that the code is ready for.';
        facts.push({
          key: 'features',
          value: flagNames(bits, features.names).join(' '),
          evidence,
          reason,
          needsEveryObject: true,
        });
      }
    }
  }
  return facts;
}
