// The rules by which GNU ld and lld make a Windows image for MinGW.
import { quote } from '../../core/base/text';
import type { LinkedImage, LinkRules, SymbolRequest } from '../../core/link/plan';
import { risk, type LinkFinding } from '../../core/link/types';
import { PROCESSORS } from '../../core/model/processor';
import { CannotTell } from '../host';
import { PE_KEPT_SECTIONS, PE_SUPPLIED_SYMBOLS } from './default-script';
import { foreignFormatFindings } from './image-checks';
import type { GnuLink } from './link';
import { processorOf } from './linker';
import type { GnuSettings } from './settings';

const IMPORT_POINTER = '__imp_';
const RELOCATOR = '_pei386_runtime_relocator';
/** __stdcall appends the size of the arguments, which few functions have more of than this. */
const STDCALL_SUFFIXES = Array.from({ length: 33 }, (_, words) => `@${4 * words}`);

function isX86({ linker }: GnuSettings, emulation: string | undefined): boolean {
  return processorOf(linker, emulation) === PROCESSORS.x86;
}

export function peEntryPoint(settings: GnuSettings): string {
  const prefix = isX86(settings, settings.valueOf('m')) ? '_' : '';
  if (settings.output === 'shared library') return prefix ? '_DllMainCRTStartup@12' : 'DllMainCRTStartup';
  return (
    prefix + (settings.valueOf('subsystem')?.startsWith('windows') ? 'WinMainCRTStartup' : 'mainCRTStartup')
  );
}

/** The linker takes "_f@8" and "_f" for each other, with a warning. */
function stdcallVariants(name: string): string[] {
  return /@\d+$/.test(name) ? [name.replace(/@\d+$/, '')] : STDCALL_SUFFIXES.map((suffix) => name + suffix);
}

/** An auto-import is patched when the program starts, by a function that MinGW's start-up files bring in. */
function autoImportFindings(image: LinkedImage): LinkFinding[] {
  const prefix = image.objects[0]?.object.toolchain.symbolPrefix ?? '';
  if (image.definitionOf(prefix + RELOCATOR)) return [];
  const imported = image
    .definedNames()
    .map((name) => name.replace(IMPORT_POINTER, ''))
    .find(
      (name) => image.isReferred(name) && image.definitionOf(name)?.symbol.name === IMPORT_POINTER + name,
    );
  if (imported === undefined) return [];
  return [
    risk(
      `${quote(imported)} is imported automatically, which needs ${RELOCATOR} from the start-up files that this link lacks.`,
    ),
  ];
}

export function peRules({ settings, inputs }: GnuLink): Partial<LinkRules> {
  const isLld = settings.linker.name === 'lld';
  if (inputs.script.outputSections.length > 0)
    throw new CannotTell('Libscope does not model linker scripts for Windows images.');
  const importsData = settings.lastOf('enable-auto-import', 'disable-auto-import') !== 'disable-auto-import';
  const fixesStdcall = isX86(settings, settings.valueOf('m')) && !settings.has('disable-stdcall-fixup');
  const exportsAll =
    settings.has('export-all-symbols') || (!settings.isProgram && inputs.exported.length === 0);
  return {
    linksImagesDirectly: true,
    // So with GNU ld, a function that MinGW's gcc defines as weak cannot be called from another object.
    keepsFallbacksPrivate: !isLld,
    // Only lld makes the pointer itself for a symbol that was declared dllimport and is linked in.
    importPointerPrefix: isLld ? IMPORT_POINTER : undefined,
    // Auto-import lets code use a DLL's variable without declaring it dllimport.
    alsoSearchedAs: importsData ? (name) => IMPORT_POINTER + name : undefined,
    standInsFor: (name) => [
      ...(importsData ? [IMPORT_POINTER + name] : []),
      ...(fixesStdcall ? stdcallVariants(name) : []),
    ],
    checkImage: (image) => [...autoImportFindings(image), ...foreignFormatFindings(image, settings)],
    suppliedSymbols: PE_SUPPLIED_SYMBOLS,
    ignoresUnusedReferences: true,
    toleratesUndefined: () => settings.output === 'relocatable object',
    requestsFor: (_, { symbolPrefix }) =>
      inputs.exported.map((name): SymbolRequest => ({
        name: /^[?@]/.test(name) ? name : symbolPrefix + name,
        by: 'the module-definition file',
        ifUndefined: 'error',
      })),
    // A DLL whose objects mark no export offers everything that the user's own objects define.
    exports: (_, owner) =>
      exportsAll && owner.input === owner.displayName && !owner.object.directives?.().exported?.length,
    removal: settings.isOn('gc-sections')
      ? {
          retains: (_, { name, isRetained }) => (isLld ? isRetained === true : PE_KEPT_SECTIONS.test(name)),
          forgivesRemovedCode: false,
          retainedByBounds: /^/,
        }
      : undefined,
  };
}
