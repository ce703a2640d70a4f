// Reads the source section of a Sushi library, which is a MessagePack map from the name of a unit to its text.
import { hex, quote } from '../../core/base/text';
import type { InputFile } from '../../core/decode/input-file';
import type { ModuleWithMembersContents } from '../../core/model/contents';
import { limits } from '../../core/model/limits';
import { contiguousNodes, type Node, type NodeList } from '../../core/model/node';
import type { PackedMembers } from '../../core/model/packed-members';
import { keyText, openingNode, valueNode } from '../msgpack/outline';
import type { PackedValue } from '../msgpack/value';
import { faults } from './faults';
import { KEY_PURPOSES } from './keys';

type FindInSource = NonNullable<ModuleWithMembersContents['findInSource']>;

export interface SourceUnits {
  /** The member that holds each unit, by unit name. */
  memberByName: Map<string, number>;
  /** The text of each unit that is not cut short, by unit name. */
  textByName: Map<string, PackedValue>;
  nodes: () => NodeList;
  findInSource: FindInSource;
}

/** Makes a member of each unit. The units are the library's first members, so `members` must be empty. */
export async function readSourceUnits(
  file: InputFile,
  members: PackedMembers,
  root: PackedValue,
  section: { isCut: boolean },
): Promise<SourceUnits> {
  if (root.type && root.type !== 'map') {
    file.report(
      faults.invalid,
      root.offset,
      1,
      `Source: expected a map of units at ${hex(root.offset)}, found ${root.type}.`,
    );
  }
  const { entries } = root;
  const memberByName = new Map<string, number>();
  const textByName = new Map<string, PackedValue>();
  const memberOfEntry: (number | undefined)[] = [];
  const texts: PackedValue[] = [];
  await file.task.each(entries.length, (index) => {
    const [key, text] = entries[index]!;
    const name = key.textUpTo(limits.memberNameBytes) ?? keyText(key);
    if (text.type !== 'string') {
      file.report(
        faults.invalid,
        text.offset,
        1,
        `Source: unit ${quote(name)} should be a string, found ${text.type} at ${hex(text.offset)}.`,
      );
    }
    // Unless the file is cut, a text that overruns its section would take in the bytes of the next section.
    const isUsable =
      text.type === 'string' && (section.isCut || text.payloadOffset + text.length <= text.end);
    memberOfEntry.push(isUsable ? texts.length : undefined);
    if (!isUsable) return;
    memberByName.set(name, texts.length);
    if (text.payloadOffset + text.length <= text.end) textByName.set(name, text);
    texts.push(text);
    members.add({ name: `${name}.sushi`, offset: text.payloadOffset, size: text.length });
  });

  function unitNode(index: number): Node {
    const [key, text] = entries[index]!;
    const member = memberOfEntry[index];
    const about = 'One source unit, private declarations included.';
    if (member === undefined) return valueNode(keyText(key), about, text, KEY_PURPOSES, key.offset);
    const start = text.payloadOffset;
    const children: Node[] = [
      {
        label: 'Name',
        about: "The unit's name, and the length of its text.",
        offset: key.offset,
        size: start - key.offset,
        value: keyText(key),
      },
      { label: 'Text', about: 'Sushi source code in UTF-8.', offset: start, size: text.length, member },
    ];
    return {
      label: `${keyText(key)}.sushi`,
      about,
      offset: key.offset,
      size: start + text.length - key.offset,
      member,
      children: () => children,
    };
  }

  return {
    memberByName,
    textByName,
    nodes: () =>
      root.type === 'map'
        ? contiguousNodes(entries.length + 1, (index) =>
            index === 0 ? openingNode(root, root.offset) : unitNode(index - 1),
          )
        : [valueNode('Value', 'What stands in place of the map of units.', root, KEY_PURPOSES)],
    findInSource: (symbol) => findDeclaration(texts, symbol),
  };
}

/** Searches the text of the symbol's unit, or of every unit if that is unknown, for the line that declares it. */
function findDeclaration(
  texts: PackedValue[],
  symbol: Parameters<FindInSource>[0],
): ReturnType<FindInSource> {
  if (!/^\w+$/.test(symbol.name)) return undefined;
  // After "const", "var" and "extend", a type comes before the name.
  const keyword = '(?:fn|struct|enum|error|perk|(?:const|var|extend) [^=:\\n]{1,200}?)';
  const declaration = new RegExp(`^((?:public )?${keyword} +)${symbol.name}\\b`, 'm');
  const candidates = symbol.member === undefined ? texts.keys() : [symbol.member];
  for (const member of candidates) {
    const text = texts[member]?.text ?? '';
    const match = declaration.exec(text);
    if (!match) continue;
    const line = text.slice(0, match.index).split('\n').length - 1;
    return { member, line, column: match[1]!.length };
  }
  return undefined;
}
