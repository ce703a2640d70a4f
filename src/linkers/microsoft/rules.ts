// The rules by which link.exe and lld-link resolve symbols, remove code and treat intermediate code.
import type { LinkRules, LinkTimeCodeVerdict } from '../../core/link/plan';
import type { LinkTimeCode } from '../../core/model/build';
import { objectOf } from '../../core/model/contents';
import type { Library } from '../../core/model/library';
import { anyNameOf } from '../../core/model/toolchain';
import { explainByName } from '../hints';
import { ImageChecks, type CheckContext } from './image-checks';
import { libraryFileName } from './inputs';
import type { LinkOptions, MicrosoftLinker } from './options';
import { plainSymbolOf } from './requests';

/** MinGW's linkers define more, such as the bounds of the constructor list. */
const SUPPLIED = anyNameOf(String.raw`
  _?__ImageBase _?__guard_(fids|iat|longjmp|eh_cont)_(table|count) _?__guard_flags _?__safe_se_handler_(table|count)
  _?__enclave_config _?__volatile_metadata _?__dynamic_value_reloc_table __(hybrid|arm64x|x64)_\w+ _?__buildid`);

const HINTS: [names: RegExp, hint: string][] = [
  [
    /^_?(w?main|w?WinMain|_DllMain)CRTStartup(@12)?$/,
    'The C runtime defines this entry point. Compile with /MD or /MT and drop /NODEFAULTLIB, or give your own with /ENTRY. A DLL without code takes /NOENTRY.',
  ],
  [
    /^_?w?WinMain(@16)?$/,
    'A program for /SUBSYSTEM:WINDOWS starts at WinMain. For one that has "main", give /SUBSYSTEM:CONSOLE.',
  ],
  [/^_?__delayLoadHelper2(@8)?$/, 'Add delayimp.lib, which /DELAYLOAD needs.'],
  [
    /^[_@]?(__security_(cookie|check_cookie(@4)?)|__GSHandlerCheck|_fltused|__?chkstk|_RTC_\w+|__CxxFrameHandler\d|_tls_index)$/,
    'The compiler uses this from the C runtime, which the link lacks. Drop /NODEFAULTLIB, or name the runtime libraries.',
  ],
  [
    /^(__imp_)?_?(_CrtDbgReportW?|_(malloc|calloc|free)_dbg)$/,
    'Only the debug C runtime has this. Compile all objects with /MDd or /MTd, or all without _DEBUG.',
  ],
];

function judge(code: LinkTimeCode, { name, version }: MicrosoftLinker): LinkTimeCodeVerdict {
  if (code.kind !== 'llvm' || code.hasMachineCode)
    return {
      outcome: 'ignored',
      reason: `holds intermediate code that ${name} cannot read. Build it without -flto.`,
    };
  if (name === 'link.exe')
    return {
      outcome: 'fails',
      reason: 'is LLVM bitcode, which link.exe cannot read. Link with lld-link, or build it without -flto.',
    };
  if (version !== undefined && parseInt(code.version ?? '', 10) > version)
    return {
      outcome: 'cannot tell',
      reason: `is bitcode from LLVM ${code.version}, which lld-link ${version} may be too old to read.`,
    };
  return { outcome: 'compiled' };
}

function refusalOf(library: Library): string | undefined {
  const format = objectOf(library)?.toolchain.objectFormat;
  if (format !== undefined && format !== 'COFF') return `it is no object for Windows (${library.title})`;
  if (library.format === 'coff' && format === undefined)
    return 'only link.exe can read it. Compile it without /GL';
  const isLinkable = ['object', 'archive'].includes(library.contents.kind) && library.compression === null;
  return isLinkable ? undefined : `it is no object, library or resource file (${library.title})`;
}

/** Both optimisations are on unless the link is for debugging. The last word on each counts. */
function optimises(options: LinkOptions, optimisation: 'ref' | 'icf'): boolean {
  const word = options.words('opt').findLast((each) => each.includes(optimisation));
  if (word !== undefined) return !word.startsWith('no');
  if (optimisation === 'icf') return optimises(options, 'ref') && !options.has('profile');
  return !options.has('debug') || options.words('debug').at(-1) === 'none' || options.has('profile');
}

function shrinkingOf(options: LinkOptions, { name }: MicrosoftLinker): string | undefined {
  if (optimises(options, 'icf')) return `${name} folds identical functions (/OPT:ICF)`;
  return options.forces('multiple') ? `${name} may drop the second copy of what is defined twice` : undefined;
}

export function microsoftRules(context: CheckContext): Partial<LinkRules> {
  const { options, linker, isX86, files } = context;
  const isLld = linker.name === 'lld-link';
  const forcesUnresolved = options.forces('unresolved');
  return {
    searchOrder: 'in turn',
    queuesFiles: isLld,
    skipsRepeatedObjects: true,
    suppliedSymbols: SUPPLIED,
    refusalOf,
    readsOtherMembers: isLld ? undefined : 'If it was compiled with /GL, only link.exe can read it.',
    requestedLibrary: (name) =>
      !files.isSearchedByDefault(name)
        ? undefined
        : { libraryName: libraryFileName(name), isOptional: false },
    requestableAs: (name) => plainSymbolOf(name, isX86),
    requiresExports: true,
    toleratesUndefined: forcesUnresolved ? () => true : undefined,
    toleratesUnmetRequests: forcesUnresolved,
    toleratesDuplicates: options.forces('multiple'),
    comparesConstraints: 'all',
    judgeLinkTimeCode: (code) => judge(code, linker),
    impliedCalls: ['memcpy', 'memmove', 'memset', '_fltused'],
    removal: optimises(options, 'ref')
      ? {
          retains: (_, section) => section.isRetained === true && section.describes === undefined,
          forgivesRemovedCode: false,
          retainedByBounds: /(?!)/,
        }
      : undefined,
    shrinksCode: shrinkingOf(options, linker),
    explainUndefined: (name, readable) =>
      HINTS.find(([names]) => names.test(name))?.[1] ?? explainByName(name, readable),
    checkImage: (image) => new ImageChecks(context, image).findings(),
  };
}
