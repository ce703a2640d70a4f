// Makes values of the model of debug information by hand, and libraries whose objects have them.
import { onTestFinished, vi } from 'vitest';
import { objectOf } from '../../../src/core/model/contents';
import type { DebugInfo, Definition } from '../../../src/core/model/debug-info';
import type {
  DebugType,
  EnumType,
  Field,
  FunctionType,
  NamedType,
  Parameter,
  RecordContents,
  RecordType,
  Typedef,
} from '../../../src/core/model/debug-types';
import { DiagnosticList, type Diagnostic } from '../../../src/core/model/diagnostic';
import { decoder } from '../../../src/formats';
import { ar } from './ar';
import { elf } from './elf';

type MaybeVoid = DebugType | undefined;

const declared = { language: 'C', record: { offset: 0, size: 4 } } as const;

export const at = (name: string, line = 1, compilationFolder = '/project') => ({
  file: { name, compilationFolder },
  line,
});
export const base = (name: string, size: number): DebugType => ({ kind: 'base', name, size });
export const char = base('char', 1);
export const int = base('int', 4);
export const long = base('long int', 8);
export const pointer = (target?: DebugType, name?: string): DebugType => ({
  kind: 'pointer',
  target: () => target,
  size: 8,
  name,
});
export const constant = (target: DebugType): DebugType => ({
  kind: 'qualified',
  qualifier: 'const',
  target: () => target,
});
export const array = (element: DebugType, ...counts: (number | undefined)[]): DebugType => ({
  kind: 'array',
  element: () => element,
  counts,
});
export const parameter = (type: DebugType, name?: string, isArtificial?: boolean): Parameter => ({
  name,
  type: () => type,
  isArtificial,
});
export const signature = (
  result: MaybeVoid,
  parameters: Parameter[] = [],
  more: Partial<FunctionType> = {},
): FunctionType => ({ kind: 'function', result: () => result, parameters, ...more });
export const field = (
  name: string | undefined,
  type: DebugType,
  offset: number,
  bits?: Field['bits'],
): Field => ({ name, type: () => type, offset, bits });
export const typedef = (name: string, target: MaybeVoid, more: Partial<Typedef> = {}): Typedef => ({
  ...declared,
  kind: 'typedef',
  name,
  target: () => target,
  ...more,
});

export function struct(
  name: string | undefined,
  size: number | undefined,
  fields: Field[] = [],
  { bases = [], variantPart, ...more }: Partial<RecordType & RecordContents> = {},
): RecordType {
  return {
    ...declared,
    kind: 'struct',
    name,
    size,
    contents: () => ({ bases, fields, variantPart }),
    ...more,
  };
}

export function enumeration(
  name: string | undefined,
  values: Record<string, number | bigint>,
  more: Partial<EnumType> = {},
): EnumType {
  const enumerators = () => Object.entries(values).map(([name, value]) => ({ name, value: BigInt(value) }));
  return { ...declared, kind: 'enum', name, size: 4, enumerators, ...more };
}

export const func = (name: string, type?: FunctionType, more: Partial<Definition> = {}) =>
  ({ ...declared, kind: 'function', name, type, isExternal: true, ranges: [], ...more }) as Definition;
export const variable = (name: string, type: DebugType, more: Partial<Definition> = {}) =>
  ({ ...declared, kind: 'variable', name, type: () => type, isExternal: true, ...more }) as Definition;

export interface DescribedObject {
  types?: NamedType[];
  definitions?: Definition[];
  uses?: string[];
  notes?: string[];
  damage?: Diagnostic;
  /** Replaces the object that would be made from `definitions` and `uses`. */
  data?: Buffer;
}

function debugInfoOf({ types = [], definitions = [], notes = [], damage }: DescribedObject): DebugInfo {
  const diagnostics = new DiagnosticList();
  if (damage) diagnostics.add(damage);
  return {
    title: 'Test',
    notes,
    diagnostics,
    definitionOf: async (symbol) => definitions.find(({ name }) => name === symbol.name),
    definitions: async () => definitions,
    types: async () => types,
    lines: async () => [],
    inlinedCalls: async () => [],
  };
}

/** An archive whose members have that debug information until the test ends. A member that is null has none. */
export function describedLibrary(objects: Record<string, DescribedObject | null>) {
  const spy = vi.spyOn(decoder, 'openMember').mockImplementation(async (...args) => {
    const inner = await Object.getPrototypeOf(decoder).openMember.apply(decoder, args);
    const described = objects[args[1].name];
    const info = described && debugInfoOf(described);
    if (info) objectOf(inner)!.debugInfo = async () => info;
    return inner;
  });
  onTestFinished(() => spy.mockRestore());
  return ar(
    Object.entries(objects).map(([name, object]) => {
      const defines = object?.definitions?.map((definition) => definition.name) ?? [];
      return { name, data: object?.data ?? elf({ defines, uses: object?.uses ?? [] }), symbols: defines };
    }),
  );
}
