// Turns the text of `decaof -g -s -m` into one line for each fact, to be held against Libscope's.
export type Facts = Record<
  'procedures' | 'variables' | 'type names' | 'fields' | 'enumerators' | 'lines',
  string[]
>;

interface Row {
  /** The offset in the debug area. */
  at: number;
  text: string;
}

/** Reads "0x10+C$$code", "0x10" or a symbol's name. It gives undefined for a symbol that is in no area. */
function placeOf(address: string, symbols: Map<string, string>) {
  const [, added = '0', name] = /^(?:(0x\w+)\+)?(.*)/.exec(address)!;
  const symbol = symbols.get(name);
  if (symbol === undefined) return { area: name, offset: Number(added) };
  const [, offset, area] = /offset (\w+) in area "(.*)"/.exec(symbol) ?? [];
  return area ? { area, offset: Number(offset) + Number(added) } : undefined;
}

class Listing {
  readonly facts: Facts = {
    procedures: [],
    variables: [],
    'type names': [],
    fields: [],
    enumerators: [],
    lines: [],
  };
  private readonly textAt: Map<number, string>;
  private readonly variables = new Map<string, string>();

  constructor(
    private readonly rows: Row[],
    private readonly symbols: Map<string, string>,
    private readonly isBigEndian: boolean,
  ) {
    this.textAt = new Map(rows.map(({ at, text }) => [at, text]));
    let owner = rows[0];
    let file = '';
    let area = '';
    rows.forEach((row, index) => {
      const { text } = row;
      if (/^(Struct|Union|Class|Enum[CD]):/.test(text)) owner = row;
      file = /^Entry length.*?"(.*)"/.exec(text)?.[1] ?? file;
      const address = /^Code address (.*),/.exec(text)?.[1];
      if (address) area = placeOf(address, symbols)!.area;
      if (text.startsWith('Proc at')) this.addProcedure(index);
      this.addVariable(text);
      this.addMember(owner, text);
      const [, name, type] = /^Type ([^<]\S*) (.*)/.exec(text) ?? [];
      if (name) this.facts['type names'].push(`${name} ${this.spell(type)}`);
      const [, start, line, size] = /^(0x\w+) line (\d+).*\((?:S|L2?) (0x\w+)/.exec(text) ?? [];
      if (+size > 0) this.facts.lines.push(`${area}+${+start}-${+start + +size} ${file}:${line}`);
    });
    for (const [key, type] of this.variables) this.facts.variables.push(`${key} ${type}`);
  }

  private itemOf(type: string) {
    return this.textAt.get(parseInt(/\{(\w+)\}/.exec(type)?.[1] ?? '', 16));
  }

  private spell(type: string): string {
    if (type.startsWith('*')) return `*${this.spell(type.slice(1))}`;
    const item = this.itemOf(type);
    if (!item) return type;
    const [, element, upper] = /^Array:.*?: (.*) \[0\.\.(.*)\]/.exec(item) ?? [];
    if (element) return `[${upper === '?' ? '?' : +upper + 1}]${this.spell(element)}`;
    const target = /^Type \S+ (.*)/.exec(item) ?? /^Bitfield: (.*) container/.exec(item);
    return target ? this.spell(target[1]) : `@${parseInt(type.slice('type {'.length), 16)}`;
  }

  private addProcedure(index: number) {
    const [head, addresses, endReference, fileReference, ...body] = this.rows
      .slice(index)
      .map(({ text }) => text);
    const [, line, name, result, count] = /^Proc at (\d+)\S*: name (.*?):(.*): (\d+) arg/.exec(head)!;
    const follow = (reference: string) => this.textAt.get(Number(reference.split(' ')[1]))!;
    const start = placeOf(/address (.*), body/.exec(addresses)![1], this.symbols)!;
    const end = placeOf(/limit (.*)/.exec(follow(endReference))![1], this.symbols)!;
    const file = /"(.*)"/.exec(follow(fileReference))![1];
    const parameters = body
      .slice(
        0,
        body.findIndex((text) => /^(Begin scope|Endproc)/.test(text)),
      )
      .map((text) => /^Var at \S+ name (?!__struct_result)(.*?): (.*?):/.exec(text))
      .flatMap((found) => (found ? `${found[1]} ${this.spell(found[2])}` : []));
    const signature =
      parameters.length === +count ? `${this.spell(result)}(${parameters.join()})` : 'incomplete';
    this.facts.procedures.push(
      `${name} ${file}:${line} ${start.area}+${start.offset}-${end.offset} ${signature}`,
    );
  }

  private addVariable(text: string) {
    const [, name, type, storage, address] =
      /^Var at \S+ name (.*?): (.*): (extern|static) at (.*)/.exec(text) ?? [];
    if (!name) return;
    const place = placeOf(address, this.symbols);
    if (!place && !/common/i.test(this.symbols.get(address) ?? '')) return;
    const key = `${name} ${place ? `${place.area}+${place.offset}` : 'common'} ${storage === 'extern'}`;
    if (!this.variables.has(key) || !this.spell(type).startsWith('[?]'))
      this.variables.set(key, this.spell(type));
  }

  private addMember(owner: Row, text: string) {
    const [, value, enumerator] = /^value (\w+): name (.*)/.exec(text) ?? [];
    if (enumerator) this.facts.enumerators.push(`${owner.at} ${enumerator} ${+value}`);
    const [, offset, name, type] = /^field \d+ offset (\w+): name (.*?): (.*)/.exec(text) ?? [];
    if (!name) return;
    const [, shift, width] = /^Bitfield.* int offset (\d+) size (\d+)/.exec(this.itemOf(type) ?? '') ?? [];
    const bit = 8 * +offset + (this.isBigEndian ? 32 - +shift - +width : +shift);
    const size = Number(/size (\w+)/.exec(owner.text)![1]);
    this.facts.fields.push(
      `${owner.at} ${size} ${name} ${width ? `bit ${bit}:${width}` : +offset} ${this.spell(type)}`,
    );
  }
}

/** Reads the object's first debug area, and gives its position too. */
export function parseListing(output: string) {
  const [areas, symbolTable = ''] = output.split('** Symbol Table');
  const tables = areas.split('** Area ').find((area) => area.includes('Debugging tables'))!;
  const rows = Array.from(tables.matchAll(/^([\da-f]{6}) +(.*)/gm), ([, at, text]) => ({
    at: parseInt(at, 16),
    text,
  }));
  const symbols = new Map(
    Array.from(symbolTable.matchAll(/^(\S+)\s+: (.*)/gm), ([, name, text]) => [name, text]),
  );
  return { area: parseInt(tables), facts: new Listing(rows, symbols, output.includes('Big-endian')).facts };
}
