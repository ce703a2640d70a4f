// The rules by which GNU ld, gold, lld and mold make an ELF image.
import type { LinkRules, RemovalRules, SharedLibraryRules } from '../../core/link/plan';
import { EH_FRAME_SECTIONS, ELF_KEPT_SECTIONS, elfSuppliedSymbols } from './default-script';
import { ElfExports } from './exports';
import { neededFolderSearch } from './folders';
import { imageFindings } from './image-checks';
import type { GnuLink } from './link';
import { processorOf } from './linker';
import { relocationJudge } from './relocations';
import { SectionPlacements } from './script/placement';
import type { GnuSettings } from './settings';

const REPORT_ALL = 'unresolved-symbols report-all';
const IGNORE_ALL = 'unresolved-symbols ignore-all';

function onlyWarnsOfUndefined(settings: GnuSettings): boolean {
  const last = settings.lastOf('warn-unresolved-symbols', 'error-unresolved-symbols');
  return last === 'warn-unresolved-symbols' && settings.isOn('fatal-warnings') !== true;
}

function undefinedRule(settings: GnuSettings): LinkRules['toleratesUndefined'] {
  if (settings.output === 'relocatable object') return () => true;
  const lenient = ['z undefs', IGNORE_ALL, 'unresolved-symbols ignore-in-object-files'];
  const last = settings.lastOf(
    ...lenient,
    'z defs',
    'no-undefined',
    REPORT_ALL,
    'unresolved-symbols ignore-in-shared-libs',
  );
  const isLenient =
    onlyWarnsOfUndefined(settings) || (last === undefined ? !settings.isProgram : lenient.includes(last));
  return (_, isHidden) => isLenient && !isHidden;
}

function sharedLibraryRules(
  { settings, scriptFolders, command, host }: GnuLink,
  exports: ElfExports,
): SharedLibraryRules {
  const linker = settings.linker.name;
  const lenient = ['allow-shlib-undefined', IGNORE_ALL, 'unresolved-symbols ignore-in-shared-libs'];
  const last = settings.lastOf(...lenient, 'no-allow-shlib-undefined', REPORT_ALL);
  const isLenient =
    onlyWarnsOfUndefined(settings) || (last === undefined ? !settings.isProgram : lenient.includes(last));
  const linksNeeded = /^(copy|add)/.test(
    settings.lastOf('copy-dt-needed-entries', 'no-copy-dt-needed-entries', 'add-needed', 'no-add-needed') ??
      '',
  );
  const opensNeeded = linker === 'GNU ld' && (settings.isProgram || !isLenient || linksNeeded);
  const refusesHidden = linker === 'GNU ld' ? settings.isProgram : linker === 'lld' && !isLenient;
  const whenStrict = linker === 'GNU ld' ? 'always' : 'if its needs are inputs';
  return {
    dropsUnneeded: linker === 'GNU ld',
    checksReferences: isLenient || linker === 'mold' ? 'never' : whenStrict,
    hides: refusesHidden ? (name, owner) => exports.hides(name, owner) : undefined,
    renamesReferences: linker === 'GNU ld' || linker === 'lld',
    foldersForNeeded: opensNeeded ? neededFolderSearch(settings, command, scriptFolders, host) : undefined,
    linksNeeded,
  };
}

function removalRules({ settings, inputs }: GnuLink, placements: SectionPlacements): RemovalRules {
  const linker = settings.linker.name;
  const keepsUsual = linker !== 'GNU ld' || !inputs.replacesDefaultScript;
  const boundsRule = settings.lastOf('z start-stop-gc', 'z nostart-stop-gc');
  const ignoresBounds = boundsRule === undefined ? linker === 'lld' : boundsRule === 'z start-stop-gc';
  return {
    retains: (owner, { name, isRetained }) =>
      isRetained === true ||
      (keepsUsual && ELF_KEPT_SECTIONS.test(name)) ||
      // mold keeps every section that a __start_ symbol could name.
      (linker === 'mold' && /^\w+$/.test(name)) ||
      placements.isKept(owner, name),
    forgivesRemovedCode: true,
    // lld spares the sections of older releases of glibc, which relied on GNU ld's rule.
    retainedByBounds: ignoresBounds ? /^__libc_/ : /^/,
  };
}

export async function elfRules(link: GnuLink): Promise<Partial<LinkRules>> {
  const { settings, inputs, host } = link;
  const { linker, output } = settings;
  const processor = processorOf(linker, settings.valueOf('m'));
  const placements = new SectionPlacements(inputs.script);
  const exports = await ElfExports.of(settings, inputs, host);
  const isRelocatedOnLoad = output === 'shared library' || output === 'position-independent program';
  return {
    searchesForCommonSymbols: linker.name === 'GNU ld' || linker.name === 'gold',
    suppliedSymbols: elfSuppliedSymbols(linker.name, processor, inputs.replacesDefaultScript),
    refusesPlainUseOfThreadLocal: linker.name === 'GNU ld' || linker.name === 'gold',
    toleratesUndefined: undefinedRule(settings),
    sharedLibraries: sharedLibraryRules(link, exports),
    exports: (name, owner) => exports.has(name, owner),
    mayBePreempted: (symbol) => exports.mayBePreempted(symbol),
    judgeRelocation: isRelocatedOnLoad ? relocationJudge(settings) : undefined,
    removal: settings.isOn('gc-sections') ? removalRules(link, placements) : undefined,
    discards: (owner, { name }) => placements.isDiscarded(owner, name),
    frameSections: EH_FRAME_SECTIONS,
    checkImage: (image) => [...exports.findings(image), ...imageFindings(image, link, placements)],
  };
}
