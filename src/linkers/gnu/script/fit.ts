// Tells whether a program fits its linker script. A fault counts only if the smallest and the largest layout share it.
import { counted, hex, quote, someOf } from '../../../core/base/text';
import { findingOnCommand, risk, type LinkFinding } from '../../../core/link/types';
import { linkFaults } from '../../../core/model/link-faults';
import { Layout, type LaidSection, type LayoutInput } from './layout';

/** A thread-local section without contents takes no addresses of its own. */
const THREAD_LOCAL_ZEROS = /^\.tbss/;

function overlaps(
  sections: LaidSection[],
  startOf: (section: LaidSection) => bigint,
): [LaidSection, LaidSection][] {
  const ordered = sections
    .filter(({ name, extent }) => extent > 0n && !THREAD_LOCAL_ZEROS.test(name))
    .sort((a, b) => Number(startOf(a) - startOf(b)));
  return ordered.flatMap((section, index): [LaidSection, LaidSection][] => {
    const previous = ordered[index - 1];
    return previous && startOf(previous) + previous.extent > startOf(section) ? [[previous, section]] : [];
  });
}

function faultsOf(layout: Layout, checksOverlaps: boolean): Map<unknown, string> {
  const faults = new Map(layout.faults);
  for (const { name, origin, length, next } of layout.regions.values()) {
    const excess = next - origin - length;
    if (excess > 0n)
      faults.set(
        name,
        `The program overflows the region ${quote(name)}, which has ${counted(length, 'byte')}, by at least ${counted(excess, 'byte')}.`,
      );
  }
  if (!checksOverlaps || faults.size > 0) return faults;
  const sections = [...layout.sections.values()];
  const loaded = overlaps(
    sections.filter(({ hasContents }) => hasContents),
    ({ loadAddress }) => loadAddress,
  );
  // Overlays share an address on purpose, and a linker that finds any checks only where the sections are loaded from.
  const inMemory = overlaps(sections, ({ address }) => address);
  const hasOverlays = inMemory.some(([a, b]) => a.address === b.address);
  for (const [first, second] of [...loaded, ...(hasOverlays ? [] : inMemory)]) {
    const place = inMemory.some(([, later]) => later === second)
      ? `at ${hex(second.address)}`
      : `is loaded from ${hex(second.loadAddress)}, and so`;
    const orphans =
      first.extent > first.size ? ', or the sections behind it that the script does not place' : '';
    const message = `The section ${quote(second.name)} ${place} overlaps ${quote(first.name)}${orphans}.`;
    faults.set(`${first.name} ${second.name}`, message);
  }
  return faults;
}

export function fitFindings(input: LayoutInput, checksOverlaps: boolean): LinkFinding[] {
  const { script, contents, image } = input;
  const smallest = new Layout(input, 'smallest');
  const hasLimits =
    script.regions.length > 0 || script.allStatements.some(({ kind }) => kind === 'assertion');
  if (smallest.unknowns.size > 0)
    return hasLimits
      ? [risk(`In the linker script, Libscope cannot work out ${someOf([...smallest.unknowns], 3)}.`)]
      : [];

  const low = faultsOf(smallest, checksOverlaps);
  const high = faultsOf(new Layout(input, 'largest'), checksOverlaps);
  // The sections of intermediate code are missing from both layouts, which can make an assertion fail in either.
  const isCertain = (key: unknown): boolean =>
    high.has(key) && (typeof key === 'string' || !image.hasLinkTimeCode);
  const certain = [...low].filter(([key]) => isCertain(key));
  if (certain.length > 0) return certain.map(([, message]) => findingOnCommand(linkFaults.layout, message));
  if (image.hasLinkTimeCode && hasLimits)
    return [risk('Whether the program fits its linker script is known only once its LTO code is compiled.')];
  const [close] = [...low.values(), ...high.values()];
  if (close !== undefined)
    return [
      risk(
        `Whether the program fits its linker script depends on details that Libscope does not follow. At worst: ${close.replace('at least ', '')}`,
      ),
    ];
  const [orphan] = script.regions.length > 0 ? contents.unplaced : [];
  return orphan
    ? [
        risk(
          `The linker script has no place for the section ${quote(orphan.section.name)} of ${quote(orphan.owner.displayName)}.`,
        ),
      ]
    : [];
}
