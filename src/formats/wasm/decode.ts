// Decodes a WebAssembly file: reads its sections, and joins them into an object. Of a component, only the list of
// sections is read.
import { once } from '../../core/base/once';
import { onceFinished } from '../../core/base/once-finished';
import { concat, sequence, type Sequence } from '../../core/base/sequence';
import { slice } from '../../core/bytes/source';
import type { Cursor } from '../../core/decode/cursor';
import { asEnum } from '../../core/decode/explain';
import type { InputFile } from '../../core/decode/input-file';
import type { Code } from '../../core/model/code';
import { commonFaults, diagnose, DiagnosticList } from '../../core/model/diagnostic';
import type { ObjectFile, Section } from '../../core/model/object';
import type { Relocation } from '../../core/model/relocation';
import { debugSectionChildren } from '../dwarf/outline';
import { FEATURES, PRODUCERS } from './entries';
import { faults } from './faults';
import { identity, wasmArchitecture } from './identity';
import { readLinking } from './linking';
import { WasmModule } from './module';
import { readWasmRelocations } from './relocations';
import { PREAMBLE_SIZE, readWasmSections, wasmSectionKind, type WasmSection } from './sections';
import { WasmSymbols } from './symbols';
import { wasmToolchain } from './toolchain';

const WASM_VERSION = 1;
// The component model splits the 32-bit version of a module into a version and a layer.
const COMPONENT_LAYER = 1;
/** No more producers or features than this become properties. */
const MAX_SHOWN_ENTRIES = 64;

const loadFacts = once(() => import('./facts'));

function readPreamble(cursor: Cursor): { version: number; layer: number } {
  cursor.bytes('Magic', 4, 'Marks WebAssembly.');
  return {
    version: cursor.u16('Version', 'The version of the binary format.'),
    layer: cursor.u16(
      'Layer',
      'Tells a module from a component, which bundles modules.',
      asEnum(['module', 'component']),
    ),
  };
}

export async function decode(file: InputFile): Promise<void> {
  const heading = { label: 'Header', about: 'Opens a WebAssembly file.', region: 'header' } as const;
  const preamble = file.structure(heading, 0, PREAMBLE_SIZE, faults.cut, readPreamble);
  if (!preamble) return;
  const isComponent = preamble.layer === COMPONENT_LAYER;
  const moduleVersion = preamble.version + 0x10000 * preamble.layer;
  if (!isComponent && moduleVersion !== WASM_VERSION)
    file.report(faults.version, 4, 4, `Expected version 1 at 0x4, found ${moduleVersion}.`);
  const sections = await readWasmSections(file, isComponent);
  const module = new WasmModule(file, sections);
  if (!isComponent) await module.read();

  const linking = module.sectionNamed('linking');
  if (linking || isComponent)
    file.identifyAs({ ...identity, title: isComponent ? 'WebAssembly component' : 'WebAssembly object' });
  const layerName = isComponent ? 'component' : 'module';
  file.property('type', 'Type', linking ? 'object' : layerName);
  const architecture = wasmArchitecture(module.is64Bit);
  file.architectureProperties(architecture);
  file.property('sections', 'Sections', sections.length);
  await describeOrigin(file, module);

  const symbols = new WasmSymbols(file, module);
  if (linking) await readLinking(file, linking, module, symbols);
  const relocations = await readWasmRelocations(file, sections, symbols);
  const object: ObjectFile = {
    architecture,
    toolchain: wasmToolchain,
    sections: sequence(sections.length, (index) =>
      modelSection(file, sections[index]!, concat(relocations.get(index) ?? [])),
    ),
    symbols: symbols.listed,
    linked: linking ? undefined : 'program',
    debugInfo: onceFinished(async (task) => (await import('../dwarf')).readDwarf(dwarf, task)),
    async bytecode(options, task) {
      if (isComponent) return componentCode();
      const { WasmCode } = await import('./code');
      return WasmCode.of(file, { object, module, symbols }, options, task);
    },
  };
  // An address is an offset in the code section, which even an object has filled in already.
  const addressOf = (position: number): number | undefined =>
    position === module.positionOf('CODE') ? 0 : undefined;
  const dwarf = { object, addressOf, hasCodeAddressesOnly: true };
  file.setObject(object);
  await file.task.each(sections.length, (position) => {
    const section = sections[position]!;
    const children = debugSectionChildren(file, { name: section.name, position }, () => dwarf);
    if (!children || file.available(section.payload.offset, section.payload.size) === 0) return;
    section.outline = {
      nodes: () => [{ label: 'Contents', about: 'Debug information.', ...section.payload, children }],
    };
  });
  if (!isComponent) file.buildFacts = async (task) => (await loadFacts()).wasmFacts(file, sections, task);
}

/** The modules inside a component are not read, and it would be wrong to say that it has no code. */
function componentCode(): Code {
  const diagnostics = new DiagnosticList();
  const message = 'Libscope does not disassemble the modules inside a component.';
  diagnostics.add(diagnose(commonFaults.noCode, 0, PREAMBLE_SIZE, message));
  return { syntax: 'bytecode', parts: [], notes: [], diagnostics };
}

/** Adds the properties that the "producers" and "target_features" sections give. */
async function describeOrigin(file: InputFile, module: WasmModule): Promise<void> {
  const firstEntriesOf = <T>(list: Sequence<T> = []): T[] =>
    Array.from({ length: Math.min(list.length, MAX_SHOWN_ENTRIES) }, (_, index) => list.at(index)!);
  const producers = firstEntriesOf(
    await module.readVector('producers', 'The languages and tools that made the module.', PRODUCERS),
  );
  const valuesOf = (name: string): string | undefined =>
    producers.find(({ field }) => field === name)?.values.join(', ');
  file.property('compiler', 'Producer', valuesOf('processed-by'));
  file.property('language', 'Language', valuesOf('language'));
  const features = firstEntriesOf(
    await module.readVector('target_features', 'The extensions of WebAssembly that the code uses.', FEATURES),
  );
  file.property('features', 'Features', features.join(' ') || undefined);
}

function modelSection(file: InputFile, section: WasmSection, relocations: Sequence<Relocation>): Section {
  const { name, header, payload } = section;
  const kind = wasmSectionKind(section);
  return {
    name,
    kind,
    offset: payload.offset,
    fileSize: payload.size,
    memorySize: kind === 'code' || kind === 'data' ? payload.size : 0,
    bytes: slice(file.source, payload.offset, payload.size),
    relocations,
    record: header,
  };
}
