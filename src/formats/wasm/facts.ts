// Gathers the build facts of a WebAssembly module, from its custom sections and symbols.
import type { Task } from '../../core/base/task';
import type { InputFile } from '../../core/decode/input-file';
import type { BuildFact, BuildFactKey } from '../../core/model/build';
import { objectOf } from '../../core/model/contents';
import { propertyOf } from '../../core/model/library';
import { cxxLibraryFact } from '../compiler-marks/cxx-library';
import { debugInfoFact, isDwarfSection, ltoFact, noDebugInfoFact } from '../compiler-marks/facts';
import { PREAMBLE_SIZE, type WasmSection } from './sections';

export async function wasmFacts(
  file: InputFile,
  sections: WasmSection[],
  task: Task,
): Promise<(BuildFact | undefined)[]> {
  const object = objectOf(file)!;
  /** The decoder has made a property of the section, under the fact's own key. */
  function sectionFact(key: BuildFactKey, sectionName: string, shows: string): BuildFact | undefined {
    const value = propertyOf(file, key);
    const evidence = sections.find(({ name }) => name === sectionName)?.payload;
    if (typeof value !== 'string' || value === '' || !evidence) return undefined;
    return { key, value, evidence, reason: `The section "${sectionName}" ${shows}.`, restates: key };
  }
  const dwarf = object.sections.at(sections.findIndex(({ name }) => isDwarfSection(name)));
  const searched = { offset: 0, size: PREAMBLE_SIZE };
  return [
    sectionFact('compiler', 'producers', 'names the tools that made the module'),
    sectionFact('features', 'target_features', 'marks each extension as used (+) or ruled out (-)'),
    await cxxLibraryFact(object.symbols, task),
    object.linked ? undefined : ltoFact(undefined, searched),
    dwarf ? debugInfoFact('dwarf', 'DWARF', dwarf) : noDebugInfoFact(searched),
  ];
}
