// Finds the areas that options name, as in "-first start.o(Vectors)", and checks what only an AOF linker checks of
// areas: their entry points, their common definitions and the calls between ARM and Thumb code.
import { addTo, items } from '../../core/base/sequence';
import { quote } from '../../core/base/text';
import { fileNameOf } from '../../core/link/paths';
import type { LinkedImage } from '../../core/link/plan';
import { doubt, findingAt, type LinkFinding, type LinkObject } from '../../core/link/types';
import { linkFaults } from '../../core/model/link-faults';
import { isDefined, isGlobal, type Section } from '../../core/model/object';

export interface AreaInLink {
  owner: LinkObject;
  position: number;
  section: Section;
}

export function hasAttribute(section: Section, attribute: string): boolean {
  return section.attributes?.().includes(attribute) === true;
}

/** Names an area as armlink's options do, as "object(area)" or as "object" if that has only one. Case is ignored. */
export class AreaSelector {
  private readonly objectName: string;
  private readonly areaName: string | undefined;

  constructor(text: string) {
    const [, objectName, areaName] = /^([^(]*)(?:\((.*)\))?/s.exec(text)!;
    this.objectName = objectName!;
    this.areaName = areaName;
  }

  /** The position of the area in an object, if it is there. */
  positionIn(owner: LinkObject): number | undefined {
    if (!this.namesObject(owner)) return undefined;
    const names = Array.from(items(owner.object.sections), ({ name }) => name.toLowerCase());
    if (this.areaName === undefined) return names.length === 1 ? 0 : undefined;
    const position = names.indexOf(this.areaName.toLowerCase());
    return position < 0 ? undefined : position;
  }

  /** Gives the area, or a clause that says why there is none. */
  findAmong(objects: readonly LinkObject[]): AreaInLink | string {
    for (const owner of objects) {
      const position = this.positionIn(owner);
      if (position !== undefined) return { owner, position, section: owner.object.sections.at(position)! };
    }
    const object = quote(this.objectName);
    if (!objects.some((owner) => this.namesObject(owner)))
      return `no object of the link is called ${object}. A member of a library counts only if something needs it`;
    return this.areaName === undefined
      ? `${object} has more than one area. Add the area's name in parentheses`
      : `${object} has no area ${quote(this.areaName)}`;
  }

  private namesObject({ path, file }: LinkObject): boolean {
    const name = (path.at(-1)?.member.name ?? file.name).toLowerCase();
    return [name, fileNameOf(name)].includes(this.objectName.toLowerCase());
  }
}

/** The areas that their objects mark as the entry point. */
export function entryAreasOf(objects: readonly LinkObject[]): AreaInLink[] {
  return objects.flatMap((owner) => {
    const { entrySection: position, sections } = owner.object;
    const section = position === undefined ? undefined : sections.at(position);
    return section ? { owner, position: position!, section } : [];
  });
}

export function rivalEntryFindings([first, ...rivals]: AreaInLink[]): LinkFinding[] {
  return rivals.map(({ owner, section }) => {
    const message = `${quote(owner.displayName)} and ${quote(first!.owner.displayName)} both have an ENTRY, and a program has only one entry point. Link one start-up object only.`;
    return findingAt(linkFaults.rejected, owner, section.record, message);
  });
}

function haveSameBytes({ bytes: a }: Section, { bytes: b }: Section): boolean {
  if (a.size !== b.size) return false;
  const other = b.read(0, b.size);
  return a.read(0, a.size).every((byte, offset) => byte === other[offset]);
}

/** Copies of a common definition may share a symbol only if they are alike. */
export function commonDefinitionFindings({ objects, definitionOf }: LinkedImage): LinkFinding[] {
  const findings: LinkFinding[] = [];
  for (const owner of objects) {
    for (const { name, comdat, section: position, binding } of items(owner.object.symbols)) {
      const first = comdat !== undefined && binding === 'global' ? definitionOf(name) : undefined;
      if (!first || first.owner === owner || first.symbol.comdat !== comdat) continue;
      const copies = [
        owner.object.sections.at(position!)!,
        first.owner.object.sections.at(first.symbol.section!)!,
      ] as const;
      if (!copies.every((copy) => hasAttribute(copy, 'common definition')) || haveSameBytes(...copies))
        continue;
      const message = `${quote(owner.displayName)} and ${quote(first.owner.displayName)} define ${quote(name)} in copies of a common area that differ. Build both from the same source and with the same options, or add -dupok.`;
      findings.push(findingAt(linkFaults.symbolConflict, owner, copies[0].record, message));
    }
  }
  return findings;
}

export function hasThumbCode(objects: readonly LinkObject[]): boolean {
  return objects.some(({ object }) =>
    [...items(object.sections), ...items(object.symbols)].some(({ isThumb }) => isThumb),
  );
}

/** A call can change between ARM and Thumb code only if the function that it calls was built to return to either. */
export function interworkingFindings({ objects, sections, definitionOf }: LinkedImage): LinkFinding[] {
  if (!hasThumbCode(objects)) return [];
  const twin = nameInBothStates(objects);
  if (twin !== undefined)
    return [
      doubt(
        `${quote(twin)} has both an ARM and a Thumb definition, and Libscope does not model which one each call gets.`,
      ),
    ];
  const stateOf = (isThumb: boolean | undefined): string => (isThumb ? 'Thumb' : 'ARM');
  const findings = new Map<string, LinkFinding>();
  for (const { owner, section } of sections) {
    for (const { target, kind, type, record } of items(section.relocations)) {
      const reference =
        kind === 'call' && target?.kind === 'symbol' ? owner.object.symbols.at(target.index) : undefined;
      const callee = reference && isGlobal(reference) ? definitionOf(reference.name) : undefined;
      const area =
        callee?.symbol.kind === 'function'
          ? callee.owner.object.sections.at(callee.symbol.section!)
          : undefined;
      const from = stateOf(type.includes('Thumb'));
      const to = stateOf(callee?.symbol.isThumb);
      if (!area || from === to || hasAttribute(area, 'interworking')) continue;
      const message = `${from} code in ${quote(owner.displayName)} calls the ${to} function ${quote(reference!.name)}. Build ${quote(callee!.owner.displayName)} with -apcs /interwork.`;
      findings.set(reference!.name, findingAt(linkFaults.symbolConflict, owner, record, message));
    }
  }
  return [...findings.values()];
}

function nameInBothStates(objects: readonly LinkObject[]): string | undefined {
  const states = new Map<string, (boolean | undefined)[]>();
  for (const { object } of objects)
    for (const symbol of items(object.symbols))
      if (isDefined(symbol) && isGlobal(symbol)) addTo(states, symbol.name, symbol.isThumb);
  return [...states].find(([, found]) => new Set(found).size > 1)?.[0];
}
