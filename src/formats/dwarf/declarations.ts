// Tells what an entry is called, in which language, and where the source declares it.
import { limits } from '../../core/model/limits';
import type { SourceLanguage, SourcePosition } from '../../core/model/source-position';
import { DW_AT, DW_LANG, DW_TAG } from './constants';
import type { Entry } from './entry';
import { LineTable } from './lines';
import type { Unit } from './unit';

const ANONYMOUS_NAMESPACE = '(anonymous namespace)';
const SCOPE_TAGS: number[] = [
  DW_TAG.namespace,
  DW_TAG.structure_type,
  DW_TAG.class_type,
  DW_TAG.union_type,
  DW_TAG.enumeration_type,
];
const CODE_TAGS: number[] = [DW_TAG.subprogram, DW_TAG.lexical_block, DW_TAG.inlined_subroutine];

/** The namespaces and classes round an entry. */
interface Scope {
  /** Their names, each with "::" behind it. */
  prefix: string;
  isLocal: boolean;
}

const FILE_SCOPE: Scope = { prefix: '', isLocal: false };

interface UnitFacts {
  language: SourceLanguage;
  lineTable: LineTable | undefined;
  /** The scope within each entry that has been asked for, by the entry's index. */
  scopes: Map<number, Scope>;
}

export function holderOf(lineage: Entry[], attribute: number): Entry | undefined {
  return lineage.find((entry) => entry.has(attribute));
}

export class Declarations {
  private readonly facts = new Map<Unit, UnitFacts>();
  /** Type units share the line table of their compilation unit. */
  private readonly lineTables = new Map<number, LineTable | undefined>();

  languageOf(entry: Entry): SourceLanguage {
    return this.factsOf(entry).language;
  }

  lineTableOf(entry: Entry): LineTable | undefined {
    return this.factsOf(entry).lineTable;
  }

  /** `lineage` is an entry and its origins. The last of them stands in the scope where the source declares it. */
  nameOf(lineage: Entry[]): { name: string | undefined; isLocal: boolean } {
    const declaration = lineage.at(-1)!;
    const { prefix, isLocal } = this.scopeWithin(declaration.parent, 0);
    const own = holderOf(lineage, DW_AT.name)?.string(DW_AT.name);
    // C has no scopes with names. A structure that is declared within another belongs to the file.
    return { name: own && this.languageOf(declaration) !== 'C' ? prefix + own : own || undefined, isLocal };
  }

  positionOf(
    lineage: Entry[],
    attributes: { file: number; line: number; column: number },
  ): SourcePosition | undefined {
    const fileHolder = holderOf(lineage, attributes.file);
    const lineHolder = holderOf(lineage, attributes.line);
    const file = fileHolder && this.lineTableOf(fileHolder)?.fileAt(fileHolder.number(attributes.file) ?? -1);
    const line = lineHolder?.number(attributes.line);
    return file && line
      ? { file, line, column: lineHolder!.number(attributes.column) || undefined }
      : undefined;
  }

  sourceOf(lineage: Entry[]): SourcePosition | undefined {
    return this.positionOf(lineage, {
      file: DW_AT.decl_file,
      line: DW_AT.decl_line,
      column: DW_AT.decl_column,
    });
  }

  private scopeWithin(entry: Entry | undefined, depth: number): Scope {
    if (!entry || entry.index === 0 || depth > limits.debugNesting) return FILE_SCOPE;
    if (CODE_TAGS.includes(entry.tag)) return { prefix: '', isLocal: true };
    const { scopes } = this.factsOf(entry);
    let scope = scopes.get(entry.index);
    if (!scope) {
      // A class that has a type unit leaves only a stub for its members to stand in.
      const { lineage } = entry.reference(DW_AT.signature) ?? entry;
      const outer = this.scopeWithin(lineage.at(-1)!.parent, depth + 1);
      const own = SCOPE_TAGS.includes(entry.tag)
        ? holderOf(lineage, DW_AT.name)?.string(DW_AT.name)
        : undefined;
      const isAnonymousNamespace = entry.tag === DW_TAG.namespace && !own;
      const name = isAnonymousNamespace ? ANONYMOUS_NAMESPACE : own;
      const prefix =
        name && outer.prefix.length < limits.textBytes ? `${outer.prefix}${name}::` : outer.prefix;
      scope = { prefix, isLocal: outer.isLocal || isAnonymousNamespace };
      scopes.set(entry.index, scope);
    }
    return scope;
  }

  private factsOf(entry: Entry): UnitFacts {
    let facts = this.facts.get(entry.unit);
    if (!facts) {
      const { root } = entry;
      const code = root.number(DW_AT.language) ?? 0;
      const language = (Object.keys(DW_LANG) as (keyof typeof DW_LANG)[]).find((name) =>
        DW_LANG[name].includes(code),
      );
      facts = { language: language ?? 'other', lineTable: this.readLineTable(root), scopes: new Map() };
      this.facts.set(entry.unit, facts);
    }
    return facts;
  }

  private readLineTable(root: Entry): LineTable | undefined {
    const { units, unit } = root;
    const { line, str, line_str: lineStr } = units.sections;
    const offset = root.number(DW_AT.stmt_list);
    if (!line || offset === undefined) return undefined;
    if (!this.lineTables.has(offset)) {
      const { littleEndian, diagnostics } = units;
      const { addressSize } = unit.header;
      const compilationFolder = root.string(DW_AT.comp_dir);
      const context = { line, str, lineStr, littleEndian, addressSize, compilationFolder, diagnostics };
      this.lineTables.set(
        offset,
        units.attempt(() => LineTable.read(context, offset)),
      );
    }
    return this.lineTables.get(offset);
  }
}
