// Collects the types of objects one after another, and keeps each distinct definition once.
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import type { ByteRange } from '../bytes/source';
import { outermostRange, pathName, type NestedFile } from '../decode/nested-files';
import { architectureText } from '../model/architecture';
import { objectOf } from '../model/contents';
import type { DebugInfo } from '../model/debug-info';
import type { DebugType, NamedType } from '../model/debug-types';
import { bodyOf, TypeDescriber, type TypeDescription } from './description';
import { Fingerprints, Numbering } from './fingerprint';
import { TextAllowance } from './text-allowance';
import { isRecord } from './type-chain';

/** An object that defines types. */
export interface TypeOwner {
  /** The names of the members that lead to it. It is empty if the file itself is the object. */
  name: string;
  /** The positions of those members, outermost first. */
  positions: number[];
  /** What it was compiled for. */
  target: string;
}

export interface CatalogueEntry extends TypeDescription {
  /** The objects that have this definition, in stored order. */
  members: TypeOwner[];
  /** The bytes of the outermost library that describe it in the first of them. */
  record: ByteRange;
}

/** Whether another object may know more of a type: one that also defines the types that this one only declares. */
function lacksSizes({ size, layout }: TypeDescription): boolean {
  return size === undefined || layout?.isComplete === false;
}

/** Whether other objects can mean the same type by its name, with nothing to check that they agree on it. */
export function isComparable({ language, isLocal }: Pick<NamedType, 'language' | 'isLocal'>): boolean {
  return !isLocal && (language === 'C' || language === 'C++');
}

export class TypeCollector {
  /** The distinct definitions of each name. */
  readonly byName = new Map<string, CatalogueEntry[]>();
  readonly allowance = new TextAllowance();
  private readonly byKey = new Map<string, CatalogueEntry>();
  private readonly numbering = new Numbering();

  constructor(private readonly options: { onlyComparable?: boolean } = {}) {}

  async add(file: NestedFile, info: DebugInfo, task: Task): Promise<void> {
    const all = await info.types(task);
    const types = this.options.onlyComparable ? all.filter(isComparable) : all;
    const owner: TypeOwner = {
      name: pathName(file),
      positions: file.path.map(({ position }) => position),
      target: architectureText(objectOf(file.library)!.architecture),
    };
    // The structure behind each case of a Rust enumeration is shown as a part of the enumeration.
    const variants = new Set<DebugType | undefined>();
    await task.each(types.length, (index) => {
      const type = types[index]!;
      if (!isRecord(type) || type.language !== 'Rust') return;
      for (const { field } of type.contents().variantPart?.variants ?? []) variants.add(field.type());
    });
    const fingerprints = new Fingerprints(this.numbering);
    this.allowance.grant(file.library.source.size);
    const describer = new TypeDescriber(this.allowance);
    const addNamed = (type: NamedType, name: string): void => {
      // A local type is kept apart from an equal one that other objects can mean.
      const key = `${fingerprints.ofDefinition(bodyOf(type))}${type.isLocal ? '-' : '+'}${name}`;
      const known = this.byKey.get(key);
      if (!known) {
        const record = outermostRange(file, type.record);
        const entry = Object.assign(describer.describe(type, name), { members: [owner], record });
        this.byKey.set(key, entry);
        addTo(this.byName, name, entry);
      } else if (known.members.at(-1) !== owner) {
        known.members.push(owner);
        const other = lacksSizes(known) ? describer.describe(type, name) : undefined;
        if (other && !lacksSizes(other)) Object.assign(known, { size: other.size, layout: other.layout });
      }
    };
    await task.each(types.length, (index) => {
      const type = types[index]!;
      const isDefinition = type.kind === 'typedef' || type.size !== undefined;
      if (type.name !== undefined && isDefinition && !variants.has(type)) addNamed(type, type.name);
    });
  }
}
