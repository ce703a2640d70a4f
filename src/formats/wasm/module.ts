import { addTo, type Sequence } from '../../core/base/sequence';
import { counted, hex } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import { InputFile } from '../../core/decode/input-file';
import { isError } from '../../core/model/diagnostic';
import {
  dataSegments,
  ELEMENTS,
  EXPORTS,
  functionBodies,
  FUNCTIONS,
  GLOBALS,
  IMPORTS,
  MEMORIES,
  TABLES,
  TAGS,
  TYPES,
  type ExternalKind,
  type Import,
} from './entries';
import { faults } from './faults';
import { wasmSectionKind, type WasmSection } from './sections';
import { Vector, type EntryType } from './vector';

/** The standard sections, as far as symbols refer to them. */
export class WasmModule {
  types: Sequence<string> = [];
  functions?: Vector<number>;
  bodies?: Vector<ByteRange>;
  segments?: Vector<ByteRange>;
  /** Whether its memory has 64-bit addresses. */
  wide = false;
  /** What the linking section calls bodies and segments. */
  readonly bodyNames = new Map<number, () => string>();
  segmentNames: Sequence<string> = [];
  private imports?: Vector<Import>;
  /** For each kind, the positions of its imports. They come first when things of that kind are counted. */
  private readonly importsByKind = new Map<ExternalKind, number[]>();
  private readonly positions = new Map<string, number>();

  constructor(
    private readonly file: InputFile,
    readonly sections: WasmSection[],
  ) {}

  async read(): Promise<void> {
    const { file } = this;
    await file.task.each(this.sections.length, (index) => this.register(index));
    this.types = (await this.vector('TYPE', 'The signatures of the functions.', TYPES)) ?? [];
    let imported = 0;
    this.imports = await this.vector(
      'IMPORT',
      'What the module needs from outside.',
      IMPORTS,
      ({ kind, wide }) => {
        addTo(this.importsByKind, kind, imported++);
        this.wide ||= wide === true;
      },
    );
    this.functions = await this.vector(
      'FUNCTION',
      'The type of each function that the module defines.',
      FUNCTIONS,
    );
    await this.vector('TABLE', 'The tables that the module defines.', TABLES);
    await this.vector(
      'MEMORY',
      'The memories that the module defines.',
      MEMORIES,
      (wide) => (this.wide ||= wide),
    );
    await this.vector('TAG', 'The exceptions that the module defines.', TAGS);
    await this.vector('GLOBAL', 'The globals that the module defines.', GLOBALS);
    await this.vector('EXPORT', 'What the module offers.', EXPORTS);
    await this.vector('ELEM', 'What the tables are filled with.', ELEMENTS);
    this.bodies = await this.vector(
      'CODE',
      'The code of each function.',
      functionBodies((index) => this.bodyNames.get(index)?.()),
    );
    this.segments = await this.vector(
      'DATA',
      'What memory is filled with.',
      dataSegments((index) => this.segmentNames.at(index)),
    );
    this.describeSingle('START', 'Function', 'The function that runs when the module is loaded.');
    this.describeSingle('DATACOUNT', 'Count', 'How many data segments there are.');
    this.checkBodyCount();
  }

  /** Custom sections are told from standard ones by their lower case, as LLVM's tools do. */
  positionOf(name: string): number | undefined {
    return this.positions.get(name);
  }

  sectionNamed(name: string): WasmSection | undefined {
    return this.sections[this.positions.get(name) ?? -1];
  }

  importCount(kind: ExternalKind): number {
    return this.importsByKind.get(kind)?.length ?? 0;
  }

  importAt(kind: ExternalKind, index: number): Import | undefined {
    return this.imports?.at(this.importsByKind.get(kind)?.[index] ?? -1);
  }

  /** Whether every entry that a symbol can refer to could be read. */
  get isWhole(): boolean {
    return [this.imports, this.bodies, this.segments].every((vector) => vector?.isWhole ?? true);
  }

  async vector<T>(
    name: string,
    about: string,
    type: EntryType<T>,
    onEntry?: (entry: T) => void,
  ): Promise<Vector<T> | undefined> {
    const section = this.sectionNamed(name);
    if (!section) return undefined;
    const vector = await Vector.read(this.file, section.payload, type, onEntry);
    const region = wasmSectionKind(section) === 'metadata' ? 'directory' : 'content';
    section.outline = { about, region, meaning: vector.meaning, nodes: () => vector.nodes() };
    return vector;
  }

  private register(index: number): void {
    const { name, isCustom, header } = this.sections[index]!;
    if (isCustom && name === name.toUpperCase()) return;
    if (!this.positions.has(name)) this.positions.set(name, index);
    else if (!isCustom)
      this.file.report(
        faults.invalid,
        header.offset,
        header.size,
        `Expected one ${name} section, found another at ${hex(header.offset)}.`,
      );
  }

  private describeSingle(name: string, label: string, about: string): void {
    const section = this.sectionNamed(name);
    if (section)
      section.outline = {
        about,
        region: 'directory',
        nodes: () =>
          this.file.fields(section.payload.offset, section.payload.size, (c) => c.uleb(label, about)),
      };
  }

  /** This also catches most cuts that fall between two sections. */
  private checkBodyCount(): void {
    const { file, functions, bodies: code } = this;
    const declared = functions?.declared ?? 0;
    if (declared === (code?.declared ?? 0) || file.diagnostics.toArray().some(isError)) return;
    const { header } = this.sectionNamed(functions ? 'FUNCTION' : 'CODE')!;
    const message = `The module declares ${counted(declared, 'function')}, but has the code of ${code?.declared ?? 'none'}.`;
    file.report(code ? faults.invalid : faults.dataCut, header.offset, header.size, message);
  }
}
