// Works out which symbols an ELF image offers to other images, from its version scripts and its options.
import { quote, someOf } from '../../core/base/text';
import { fileNameOf } from '../../core/link/paths';
import type { LinkedImage } from '../../core/link/plan';
import { splitVersion } from '../../core/link/shared-library';
import { findingOnCommand, risk, type LinkFinding, type LinkObject } from '../../core/link/types';
import { linkFaults } from '../../core/model/link-faults';
import type { ObjectSymbol } from '../../core/model/object';
import type { CommandHost } from '../host';
import type { GnuInputs } from './inputs';
import { requiredScript } from './script';
import type { GnuSettings } from './settings';
import { VersionScript } from './version-script';

/** From this release on, lld refuses a version script that lists a symbol which is not defined. */
const STRICT_LLD_VERSION = 17;
const SHOWN_SYMBOLS = 3;

export class ElfExports {
  private readonly versionScript = new VersionScript();
  private readonly dynamicList = new VersionScript();
  private readonly excludedLibraries: string[];
  private readonly exportsAll: boolean;
  /** Which definitions of a shared library its own references are bound to, whatever other images define. */
  private readonly symbolic?: string;
  private readonly bindsUnlisted: boolean;

  private constructor(private readonly settings: GnuSettings) {
    this.excludedLibraries = settings.valuesOf('exclude-libs').flatMap((list) => list.split(/[,:]/));
    this.exportsAll =
      !settings.isProgram || settings.isOn('export-dynamic') === true || settings.has('gc-keep-exported');
    this.symbolic = settings.lastOf('Bsymbolic', 'Bsymbolic-functions', 'Bno-symbolic');
    this.bindsUnlisted = this.symbolic === 'Bsymbolic' || settings.has('dynamic-list');
  }

  static async of(
    settings: GnuSettings,
    { script, folders }: GnuInputs,
    host: CommandHost,
  ): Promise<ElfExports> {
    const exports = new ElfExports(settings);
    const { versionScript, dynamicList } = exports;
    for (const text of script.versionScripts)
      versionScript.add(text, 'the VERSION command of the linker script');
    for (const name of settings.valuesOf('version-script'))
      versionScript.add(
        await requiredScript(name, 'version script', folders, host),
        `the version script ${quote(name)}`,
      );
    for (const name of settings.valuesOf('dynamic-list', 'export-dynamic-symbol-list'))
      dynamicList.add(
        await requiredScript(name, 'dynamic list', folders, host),
        `the dynamic list ${quote(name)}`,
      );
    for (const pattern of settings.valuesOf('export-dynamic-symbol')) dynamicList.addPattern(pattern);
    for (const list of [versionScript, dynamicList])
      if (list.needsDemangler) list.demangle = await (await import('../../core/demangle')).createDemangle();
    return exports;
  }

  has(name: string, owner: LinkObject): boolean {
    return (this.exportsAll || this.dynamicList.scopeOf(name) === 'global') && !this.hides(name, owner);
  }

  hides(name: string, { input, displayName }: LinkObject): boolean {
    const { excludedLibraries } = this;
    const isMember = input !== displayName;
    if (isMember && (excludedLibraries.includes('ALL') || excludedLibraries.includes(fileNameOf(input))))
      return true;
    // A symbol that states its own version is not governed by the script's patterns.
    return !name.includes('@') && this.versionScript.scopeOf(name) === 'local';
  }

  mayBePreempted({ name, kind }: ObjectSymbol): boolean {
    if (this.settings.output !== 'shared library') return false;
    const isBound =
      this.bindsUnlisted || (this.symbolic === 'Bsymbolic-functions' && kind.includes('function'));
    return !isBound || this.dynamicList.scopeOf(name) === 'global';
  }

  findings(image: LinkedImage): LinkFinding[] {
    return [...this.unknownVersions(image), ...this.undefinedNames(image)];
  }

  /** A definition such as "stat@V2", which `.symver` makes, needs its version in the script of a shared library. */
  private unknownVersions(image: LinkedImage): LinkFinding[] {
    if (this.settings.output !== 'shared library') return [];
    const lacking = image.definedNames().flatMap((name) => {
      const stored = image.definitionOf(name)!.symbol.name;
      const { version } = splitVersion(stored);
      return version && !this.versionScript.versions.has(version) ? quote(stored) : [];
    });
    const message = `No version script defines the version of ${someOf(lacking, SHOWN_SYMBOLS)}. Give one with --version-script.`;
    return lacking.length > 0 ? [findingOnCommand(linkFaults.symbolConflict, message)] : [];
  }

  private undefinedNames(image: LinkedImage): LinkFinding[] {
    const { settings, versionScript } = this;
    const { name: linker, version } = settings.linker;
    const isAllowed = settings.isOn('undefined-version');
    const isLenient = linker !== 'lld' || (version !== undefined && version < STRICT_LLD_VERSION);
    if (linker === 'mold' || (isAllowed ?? isLenient)) return [];
    if (versionScript.globalNames.length === 0) return [];
    const defined = new Set(image.definedNames().map((name) => splitVersion(name).name));
    const lacking = versionScript.globalNames
      .filter((name) => !defined.has(name) && !image.isSupplied(name))
      .map(quote);
    if (lacking.length === 0) return [];
    const message = `The version script lists ${someOf(lacking, SHOWN_SYMBOLS)}, which nothing defines.`;
    const remedy = 'Remove what is not defined, or link with --undefined-version.';
    return isAllowed === undefined && version === undefined
      ? [risk(`${message} lld refuses that from version ${STRICT_LLD_VERSION} on. ${remedy}`)]
      : [findingOnCommand(linkFaults.symbolConflict, `${message} ${remedy}`)];
  }
}
