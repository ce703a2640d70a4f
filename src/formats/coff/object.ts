// Decodes what follows the header of an object or a linked image, and joins its tables into an object and an outline.
import { once } from '../../core/base/once';
import { onceFinished } from '../../core/base/once-finished';
import { sequence } from '../../core/base/sequence';
import type { ByteRange } from '../../core/bytes/source';
import type { InputFile } from '../../core/decode/input-file';
import { objectOf } from '../../core/model/contents';
import type { Node } from '../../core/model/node';
import { holdsLinkTimeCode, linkTimeCodeIn } from '../compiler-marks/link-time-code';
import { readLtoSymbols } from '../gcc-lto';
import { parseDirectives } from './directives';
import { IMAGE_FILE_DLL, type CoffHeader } from './headers';
import { coffArchitecture } from './machines';
import { CoffRelocations } from './relocations';
import { CoffSections } from './sections';
import { CoffStrings, stringTableOffset } from './strings';
import { CoffSymbols } from './symbols';
import { coffToolchain } from './toolchain';

const loadConstraints = once(() => import('./constraints'));
const loadDebugInfo = once(() => import('./debug-info'));
const loadFacts = once(() => import('./facts'));

/**
 * A linked image needs no symbols, and tools that strip them may leave the header's fields behind. So an image whose
 * symbol and string tables do not fit in the file is taken to have none.
 */
function withoutStaleSymbols(file: InputFile, header: CoffHeader): CoffHeader {
  const stringsOffset = stringTableOffset(header);
  const tablesFit =
    stringsOffset + 4 <= file.size &&
    stringsOffset + file.cursor(stringsOffset).u32('Length', '') <= file.size;
  return tablesFit ? header : { ...header, PointerToSymbolTable: 0 };
}

export async function decodeCoffObject(
  file: InputFile,
  storedHeader: CoffHeader,
  isImage: boolean,
): Promise<void> {
  const header = isImage ? withoutStaleSymbols(file, storedHeader) : storedHeader;
  const architecture = coffArchitecture(header.Machine);
  const { processor } = architecture;
  file.architectureProperties(architecture);
  file.property('sections', 'Sections', header.NumberOfSections);
  const strings = new CoffStrings(file);
  await strings.read(header);
  const sections = new CoffSections(file, isImage, strings);
  await sections.read(header);
  const symbols = new CoffSymbols(file, header, sections, strings);
  await symbols.read();
  const relocations = new CoffRelocations(file, processor, sections, symbols);

  const drectve = sections.all.findIndex(({ Name }) => Name === '.drectve');
  const options = drectve < 0 ? undefined : sections.directivesIn(drectve);
  const optionsRange = (): ByteRange => {
    const { offset, bytes } = sections.sectionAt(drectve, []);
    return { offset, size: bytes.size };
  };
  const ltoSections: number[] = [];
  file.setObject({
    architecture,
    toolchain: coffToolchain(processor),
    // A DLL counts as a program, because Microsoft's linker takes its import library and never the DLL itself.
    linked: isImage ? 'program' : undefined,
    directives: () => parseDirectives(options ?? ''),
    sections: sequence(sections.all.length, (index) =>
      Object.assign(sections.sectionAt(index, relocations.patching(index)), symbols.comdatOfSection(index)),
    ),
    dynamicInterface:
      isImage && header.Characteristics & IMAGE_FILE_DLL
        ? async () => (await import('./exports')).readExports(file, header, sections)
        : undefined,
    symbols: symbols.listed,
    debugInfo: onceFinished(async (task) =>
      (await loadDebugInfo()).coffDebugInfo(file, header, sections, task),
    ),
    linkConstraints: options
      ? async () => (await loadConstraints()).coffConstraints(options, optionsRange())
      : undefined,
    linkTimeCode: () => linkTimeCodeIn(objectOf(file)!, ltoSections),
  });
  file.buildFacts = async (task) => (await loadFacts()).coffFacts(file, header, sections, task);

  const nodeMakers: (() => Node)[] = [];
  await file.task.each(sections.all.length, (index) => {
    if (holdsLinkTimeCode(sections.nameOf(index))) ltoSections.push(index);
    const hasRelocations = relocations.check(index);
    nodeMakers.push(
      ...sections.partsOf(index, async () =>
        (await loadDebugInfo()).coffDwarfContainer(file, header, sections),
      ),
    );
    if (hasRelocations) nodeMakers.push(() => relocations.node(index));
  });
  file.addNodes(nodeMakers.length, (index) => nodeMakers[index]!());
  await readLtoSymbols(file, ltoSections);
  file.property('linkerOptions', 'Linker options', options);
}
