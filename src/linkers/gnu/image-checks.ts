// The checks that a GNU-style linker makes of a finished ELF image, and the doubts that Libscope has about them.
import { items } from '../../core/base/sequence';
import { byteSize, quote, someOf } from '../../core/base/text';
import type { LinkedImage } from '../../core/link/plan';
import { doubt, findingOnCommand, risk, type LinkFinding } from '../../core/link/types';
import { linkFaults } from '../../core/model/link-faults';
import { PROCESSORS, type Processor } from '../../core/model/processor';
import type { GnuLink } from './link';
import { KNOWN_PROCESSORS } from './linker';
import { OutputContents } from './script/contents';
import { fitFindings } from './script/fit';
import type { SectionPlacements } from './script/placement';
import type { GnuSettings } from './settings';

/** Code for the usual code models reaches this far. */
const REACH_BYTES = 2 ** 31 - 2 ** 24;
const FIXED_LENGTH_CODE: readonly Processor[] = [
  PROCESSORS.x86,
  PROCESSORS.x86_64,
  PROCESSORS.arm,
  PROCESSORS.aarch64,
];
const WARNING_SECTION = '.gnu.warning.';

function scriptFindings(
  image: LinkedImage,
  { settings, inputs }: GnuLink,
  placements: SectionPlacements,
  processor: Processor,
): LinkFinding[] {
  const { script } = inputs;
  const contents = new OutputContents(script, placements, image.sections);
  if (settings.valueOf('orphan-handling') === 'error' && inputs.replacesDefaultScript) {
    const names = [...new Set(contents.orphans.map(({ section }) => quote(section.name)))];
    if (names.length === 0)
      return [
        risk(
          "With --orphan-handling=error, the script must also place the linker's own sections, which Libscope does not know.",
        ),
      ];
    return [
      findingOnCommand(
        linkFaults.layout,
        `The linker script has no place for ${someOf(names, 3)}, and --orphan-handling=error forbids that.`,
      ),
    ];
  }
  if (settings.has('Ttext', 'Tdata', 'Tbss', 'section-start') && script.regions.length > 0)
    return [
      risk('Libscope does not model options that move a section of a linker script with memory regions.'),
    ];
  const relaxesCode = !FIXED_LENGTH_CODE.includes(processor) && settings.isOn('relax') !== false;
  const checksOverlaps = inputs.replacesDefaultScript && settings.isOn('check-sections') !== false;
  return fitFindings(
    { script, contents, image, relaxesCode, numbersAreOffsets: settings.linker.name !== 'lld' },
    checksOverlaps,
  );
}

function unknownProcessorFindings(
  image: LinkedImage,
  { settings, inputs }: GnuLink,
  { name }: Processor,
): LinkFinding[] {
  const perhapsSupplied = inputs.replacesDefaultScript
    ? []
    : image.undefinedNames.filter((symbol) => /^_[^Z]/.test(symbol));
  if (perhapsSupplied.length > 0)
    return [
      doubt(
        `Libscope does not know whether the linker's built-in script for ${name} defines ${someOf(perhapsSupplied.map(quote), 3)}.`,
      ),
    ];
  return [
    risk(
      `Libscope does not know the limits and the relocations that the linker checks in a ${settings.output} for ${name}.`,
    ),
  ];
}

/** GNU ld and gold warn of more than Libscope foresees, but only where an input or a script gives them a reason. */
function fatalWarningFindings(
  { objects, sharedLibraries, isReferred }: LinkedImage,
  { settings, inputs }: GnuLink,
): LinkFinding[] {
  if (!settings.isOn('fatal-warnings') || settings.linker.name === 'lld') return [];
  const states = (reason: string): LinkFinding[] => [
    risk(`--fatal-warnings fails the link on any warning, and ${reason}.`),
  ];
  if (inputs.replacesDefaultScript) return states('Libscope does not foresee those about a linker script');
  for (const owner of [...objects, ...sharedLibraries]) {
    const names = Array.from(items(owner.object.sections), ({ name }) => name);
    const warned = names.find(
      (name) => name.startsWith(WARNING_SECTION) && isReferred(name.slice(WARNING_SECTION.length)),
    );
    if (warned)
      return states(`${quote(owner.displayName)} has one for ${quote(warned.slice(WARNING_SECTION.length))}`);
    const marksStack = owner.object.linked || names.length === 0 || names.includes('.note.GNU-stack');
    if (!marksStack && !settings.has('z noexecstack', 'z execstack'))
      return states(
        `${quote(owner.displayName)} has no section .note.GNU-stack, of which newer linkers warn`,
      );
  }
  return [];
}

/** GNU ld converts an object of another format as far as it can, and then may or may not write an image. */
export function foreignFormatFindings(
  { objects }: LinkedImage,
  { linker, format }: GnuSettings,
): LinkFinding[] {
  const wanted = format === 'PE' ? 'COFF' : 'ELF';
  const foreign = objects.find(
    ({ object }) => !object.intermediateCode && object.toolchain.objectFormat !== wanted,
  );
  if (!foreign || linker.name !== 'GNU ld') return [];
  return [
    doubt(
      `${quote(foreign.displayName)} is no ${wanted} object. GNU ld may take it all the same, but is unlikely to make a program that runs.`,
    ),
  ];
}

export function imageFindings(
  image: LinkedImage,
  link: GnuLink,
  placements: SectionPlacements,
): LinkFinding[] {
  const processor = image.objects[0]?.object.architecture.processor;
  if (!processor || link.settings.output === 'relocatable object') return [];
  const size = image.sections.reduce((sum, section) => sum + section.size, 0);
  return [
    ...(KNOWN_PROCESSORS.includes(processor) ? [] : unknownProcessorFindings(image, link, processor)),
    ...(size > REACH_BYTES
      ? [
          risk(
            `The image takes ${byteSize(size)}, which is further than ordinary code can reach. It may need -mcmodel.`,
          ),
        ]
      : []),
    ...(link.settings.linker.name === 'mold' && image.hasLinkTimeCode && image.hasDuplicates
      ? [doubt('Some releases of mold do not notice that a symbol of LTO code is defined twice.')]
      : []),
    ...foreignFormatFindings(image, link.settings),
    ...scriptFindings(image, link, placements, processor),
    ...fatalWarningFindings(image, link),
  ];
}
