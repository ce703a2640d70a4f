import { hex } from '../base/text';
import type { Node } from '../model/node';
import { rangeInSection, type Relocation } from '../model/object';
import type { LibrarySymbol } from '../model/symbol';
import { Cursor, type Explain, type Heading } from './cursor';
import { InputFile } from './input-file';

function addendText(addend: bigint | undefined): string {
  return addend ? `, addend ${addend < 0 ? '' : '+'}${hex(addend)}` : '';
}

/** A relocation in the outline, linked to its target and to the bytes that it patches. `read` shows its fields. */
export function relocationNode(
  file: InputFile,
  relocation: Relocation,
  read: (cursor: Cursor, explainOffset: Explain<number | bigint>) => unknown,
): Node {
  const { sections, symbols } = file.contents.object!;
  const { section, offset, size, type, target, addend, record } = relocation;
  const found = target && (target.kind === 'symbol' ? symbols : sections).at(target.index);
  const patches = rangeInSection(sections.at(section), offset, size);
  const heading: Heading = {
    label: `At ${hex(offset)}`,
    about: 'Tells the linker to patch one field with the address of a symbol or section.',
    value: found ? found.name || '(unnamed)' : target && `missing ${target.kind} ${target.index}`,
    meaning: type + addendText(addend),
    link: found?.record.offset,
    patches,
  };
  const explainOffset: Explain<number | bigint> = (value) => ({ value: hex(value), link: patches?.offset });
  return file.node(heading, record.offset, record.size, (c) => read(c, explainOffset));
}

export function symbolNode(
  file: InputFile,
  { name, documentation, record }: LibrarySymbol,
  read: (cursor: Cursor) => unknown,
): Node {
  return file.node(
    { label: name, about: 'One symbol.', meaning: documentation },
    record.offset,
    record.size,
    read,
  );
}
