// Writes the symbols of `libscope inspect`. A large library has a million, so their JSON is put together as text: an
// object for each, and `JSON.stringify` of it, would take longer than all the rest.
import type { Task } from '../core/base/task';
import { declarationOf } from '../core/debug/declarations';
import { isMangled, type Demangle } from '../core/demangle';
import { readableNamesOf } from '../core/demangle/readable-names';
import { isModule, objectOf } from '../core/model/contents';
import type { DebugInfo } from '../core/model/debug-info';
import type { Library } from '../core/model/library';
import { isDefined, isGlobal, scopeOf, type ObjectFile } from '../core/model/object';
import type { ObjectSymbol, Visibility } from '../core/model/object-symbol';
import { symbolColumnsOf } from '../core/symbols/columns';
import { json, sourceJson, type OutputWriter } from './output';

/** Printable ASCII without quotes and backslashes stands in JSON as it is. */
const NEEDS_ESCAPE = /[^ !#-[\]-~]/;
/** The demanglers are told of the names ahead only in a library that has more than this. */
const FEW_SYMBOLS = 10_000;

/** What stands between the quotes of a JSON string. */
function escaped(text: string): string {
  return NEEDS_ESCAPE.test(text) ? json(text).slice(1, -1) : text;
}

function opening(name: string, position: number): string {
  return `${position > 0 ? ',{"name":"' : '{"name":"'}${escaped(name)}"`;
}

/** The fields of a value that are not undefined, each with a comma before it. */
function fieldsOf(value: object): string {
  const text = json(value);
  return text === '{}' ? '' : `,${text.slice(1, -1)}`;
}

/** Gives a field with a comma before it, or nothing if there is no text. */
function textField(key: string): (text: string | undefined) => string {
  const opening = `,"${key}":"`;
  return (text) => (text === undefined ? '' : `${opening}${escaped(text)}"`);
}

/** For a field that has few values. Each is joined once, as the fewer pieces a text has, the faster it is written. */
function repeatedField<Key>(make: (key: Key) => object): (key: Key) => string {
  const fields = new Map<Key, string>();
  return (key) => {
    let field = fields.get(key);
    if (field === undefined) fields.set(key, (field = fieldsOf(make(key))));
    return field;
  };
}

const signatureField = textField('signature');
const documentationField = textField('documentation');
const memberField = textField('member');
const dllField = textField('dll');
const sectionField = textField('section');
const demangledField = textField('demangled');
const kindField = repeatedField((kind: string) => ({ kind }));
const visibilityField = repeatedField((visibility: Visibility | undefined) => ({ visibility }));

function linkageFields(definition: ObjectSymbol['definition']): (binding: ObjectSymbol['binding']) => string {
  return repeatedField((binding) => ({
    binding: scopeOf({ definition, binding }),
    defined: isDefined({ definition }),
    global: isGlobal({ binding }),
    weak: binding === 'weak' || undefined,
  }));
}
const definedFields = linkageFields('defined');
const undefinedFields = linkageFields('undefined');

export class SymbolWriter {
  private demangle?: Demangle;

  private constructor(
    private readonly root: Library,
    private readonly out: OutputWriter,
    private readonly task: Task,
  ) {}

  /** An archive's index has most of the names that its members will need, and in their order. */
  static async start(root: Library, out: OutputWriter, task: Task): Promise<SymbolWriter> {
    const { symbols, contents } = root;
    if (symbols.length > FEW_SYMBOLS && contents.kind === 'archive') {
      const names: string[] = [];
      await task.withoutProgress().each(symbols.length, (position) => names.push(symbols.at(position)!.name));
      (await readableNamesOf(root)).prefetch(names);
    }
    return new SymbolWriter(root, out, task);
  }

  /** Writes the symbols of the outermost library or of one in it, with commas between them. */
  write(library: Library, info: DebugInfo | undefined): Promise<void> {
    const object = objectOf(library);
    return object ? this.writeObjectSymbols(object, info) : this.writeOtherSymbols(library);
  }

  /** Loads the demanglers with the first name that needs them. */
  private async loadDemangler(): Promise<void> {
    this.demangle = (await readableNamesOf(this.root)).of;
  }

  private readableField(name: string): string {
    const readable = this.demangle?.(name) ?? name;
    return readable === name ? '' : demangledField(readable);
  }

  private async writeOtherSymbols({ symbols, members, contents }: Library): Promise<void> {
    const mayBeMangled = !isModule(contents);
    let lastMember = { position: -1, field: '' };
    for (let position = 0; position < symbols.length; position++) {
      if (position % 1024 === 0 && this.task.due) await this.task.pause();
      const { name, kind, member = -1, signature, documentation, dll } = symbols.at(position)!;
      if (mayBeMangled && !this.demangle && isMangled(name)) await this.loadDemangler();
      if (member !== lastMember.position)
        lastMember = { position: member, field: memberField(members.at(member)?.name) };
      this.out.write(
        opening(name, position) +
          kindField(kind) +
          lastMember.field +
          signatureField(signature) +
          documentationField(documentation) +
          dllField(dll) +
          `${mayBeMangled ? this.readableField(name) : ''}}`,
      );
    }
  }

  private async writeObjectSymbols(object: ObjectFile, info: DebugInfo | undefined): Promise<void> {
    const { task } = this;
    const columns = await symbolColumnsOf(object, task);
    const { names, kinds, definitions, bindings, visibilities, sections, sizes, unusual } = columns;
    if (!this.demangle && names.some(isMangled)) await this.loadDemangler();
    const sectionName = object.sectionNameOf ?? ((section: number) => object.sections.at(section)?.name);
    for (let position = 0; position < names.length; position++) {
      if (position % 1024 === 1023 && task.due) await task.pause();
      const name = names[position]!;
      const section = sections[position];
      const size = sizes[position];
      const { signature, dll, version } = unusual.get(position) ?? {};
      const declared = info && (await declarationOf(object.symbols.at(position)!, info, task));
      this.out.write(
        opening(name, position) +
          kindField(kinds[position]!) +
          signatureField(signature) +
          documentationField(columns.documentationAt(position)) +
          dllField(dll) +
          (definitions[position] === 'undefined' ? undefinedFields : definedFields)(bindings[position]!) +
          visibilityField(visibilities[position]) +
          (version ? fieldsOf({ version: version.name, defaultVersion: version.isDefault }) : '') +
          sectionField(section === undefined ? undefined : sectionName(section)) +
          (size === undefined ? '' : `,"size":${size}`) +
          this.readableField(name) +
          (declared
            ? fieldsOf({ declaration: declared.declaration, source: sourceJson(declared.source) })
            : '') +
          '}',
      );
    }
  }
}
