// What the outlines of one object's debug sections share. It is apart from the object's `DebugInfo`, so that the
// warnings of that do not depend on which nodes someone has opened.
import { partitionPoint } from '../../../core/base/binary-search';
import { onceFinished } from '../../../core/base/once-finished';
import type { Task } from '../../../core/base/task';
import type { InputFile } from '../../../core/decode/input-file';
import { DiagnosticList } from '../../../core/model/diagnostic';
import type { NodeList } from '../../../core/model/node';
import { ObjectDebugSections, standardNameOf, type DwarfContainer } from '../object-sections';
import type { DebugSection, DebugSections } from '../sections';
import { Units } from '../units';
import { abbreviationNodes } from './abbreviations';
import { lineTableNodes } from './line-tables';
import { ShownSection, type Span } from './shown-section';
import { stringNodes } from './strings';
import { debugUnitNodes } from './units';

/** The sections of one name, joined, with the span of each by the file offset at which it ends. */
interface JoinedSection {
  section: DebugSection;
  parts: Map<number, Span>;
}

const outlines = new WeakMap<InputFile, ObjectOutline>();

export function outlineOf(file: InputFile, container: DwarfContainer): ObjectOutline {
  const outline = outlines.get(file) ?? new ObjectOutline(container);
  outlines.set(file, outline);
  return outline;
}

class ObjectOutline implements DebugSections {
  readonly littleEndian: boolean;
  private readonly unheard = new DiagnosticList();
  private readonly loaders = new Map<string, (task: Task) => Promise<JoinedSection | undefined>>();
  private readonly found = onceFinished((task) => ObjectDebugSections.of(this.container, this.unheard, task));
  private readonly units = onceFinished((task) => Units.read(this, this.unheard, task));

  constructor(private readonly container: DwarfContainer) {
    this.littleEndian = container.object.architecture.littleEndian;
  }

  async load(name: string, task: Task): Promise<DebugSection | undefined> {
    return (await this.joined(name, task))?.section;
  }

  async nodesOf(position: number, task: Task): Promise<NodeList> {
    const { sections } = this.container.object;
    const { name, offset, bytes } = sections.at(position)!;
    const standardName = standardNameOf(name);
    const joined = standardName === undefined ? undefined : await this.joined(standardName, task);
    const span = joined?.parts.get(offset + bytes.size);
    if (!joined || !span || span.end - span.start !== bytes.size) {
      const about =
        this.container.whyUnreadable ?? 'The section is too large, or another of its name is damaged.';
      return [{ label: 'Contents', about, offset, size: bytes.size }];
    }
    const shown = new ShownSection(this, joined.section, span, offset, sections);
    switch (standardName) {
      case '.debug_info':
      case '.debug_types':
        return debugUnitNodes(shown, await this.units(task), task);
      case '.debug_abbrev':
        return abbreviationNodes(shown, task);
      case '.debug_line':
        return lineTableNodes(shown, task);
      default:
        return stringNodes(shown, task);
    }
  }

  private joined(name: string, task: Task): Promise<JoinedSection | undefined> {
    let loader = this.loaders.get(name);
    if (!loader) {
      loader = onceFinished(async (task) => {
        const section = await (await this.found(task)).load(name, task);
        return section && { section, parts: await partsOf(section, task) };
      });
      this.loaders.set(name, loader);
    }
    return loader(task);
  }
}

async function partsOf(section: DebugSection, task: Task): Promise<Map<number, Span>> {
  const { length } = section.bytes;
  function endInFile(at: number): number {
    const { offset, size } = section.rangeInFile(at, length);
    return offset + size;
  }
  const parts = new Map<number, Span>();
  let start = 0;
  await task.repeat(() => {
    if (start >= length) return false;
    const key = endInFile(start);
    const end =
      start +
      Math.max(
        1,
        partitionPoint(length - start, (step) => endInFile(start + step) === key),
      );
    parts.set(key, { start, end });
    start = end;
    return true;
  });
  return parts;
}
