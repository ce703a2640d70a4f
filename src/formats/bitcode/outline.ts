import { partitionPoint } from '../../core/base/binary-search';
import { concat, sequence } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import { counted, shorten } from '../../core/base/text';
import { Malformed, unreadable } from '../../core/decode/cursor';
import { limits } from '../../core/model/limits';
import type { Node, NodeList } from '../../core/model/node';
import { recordText, type BitRecord, type Block, type Entry } from './blocks';
import type { BitcodeModule } from './module';
import { BLOCK, BLOCK_TYPES, blockLabel } from './names';
import { symbolName } from './symbols';

const SHOWN_OPERANDS = 64;
const SHOWN_CHARACTERS = 4096;
/** Real blocks nest three deep. */
const DEEPEST_BLOCK = 16;
const ENCODINGS = ['literal', 'fixed', 'variable', 'array', 'char6', 'blob'];

type Heading = Omit<Node, 'offset' | 'size'>;

/** The blocks and records of bitcode. Entries are bit-packed, so neighbours can share a byte. */
export class BitcodeOutline {
  constructor(private readonly module: BitcodeModule) {}

  /** `start` is the offset of the block's header. */
  blockNode(block: Block, start: number, depth = 0): Node {
    const owner = block.id === BLOCK.function ? this.functionAt(block.offset) : undefined;
    const header = {
      label: 'Header',
      about: "The block's id, the width of the abbreviation ids in it, and its length.",
      meaning: `block ${block.id}, ${counted(block.size / 4, 'word')}`,
      offset: start,
      size: block.offset - start,
    };
    return {
      label: blockLabel(block.id),
      about: BLOCK_TYPES[block.id]?.about ?? 'A block that Libscope does not know.',
      value: owner,
      code: owner === undefined ? undefined : { symbol: owner },
      offset: start,
      size: header.size + block.size,
      children:
        depth < DEEPEST_BLOCK
          ? async (task) => concat([[header], await this.entryNodes(block, depth, task)])
          : undefined,
    };
  }

  /** The name of the global whose record is at an offset. */
  private globalAt(offset: number): string | undefined {
    const { globals } = this.module;
    const id = partitionPoint(globals.length, (index) => globals[index]!.record.offset < offset);
    return globals[id]?.record.offset === offset ? symbolName(this.module, id) : undefined;
  }

  /** The name of the function whose body is at an offset. */
  private functionAt(offset: number): string | undefined {
    const { globals, definedFunctions } = this.module;
    const offsetOf = (index: number): number => globals[definedFunctions[index]!]?.body?.offset ?? Infinity;
    const found = partitionPoint(definedFunctions.length, (index) => offsetOf(index) < offset);
    return offsetOf(found) === offset ? symbolName(this.module, definedFunctions[found]!) : undefined;
  }

  /** Only where each entry starts is kept. It is read again when it is shown. */
  private async entryNodes(block: Block, depth: number, task: Task): Promise<NodeList> {
    const reader = this.module.reader(block);
    const { bits } = reader;
    const starts: number[] = [];
    const rest: Node[] = [];
    const markRest = (from: number, why: string): unknown =>
      rest.push(unreadable(Math.floor(from / 8), block.offset + block.size - Math.floor(from / 8), why));
    try {
      await task.repeat(
        () => starts.push(bits.position) <= limits.entries && reader.nextEntry() !== undefined,
      );
      if (starts.length > limits.entries) markRest(starts.pop()!, 'More entries than Libscope reads.');
    } catch (failure) {
      if (!(failure instanceof Malformed)) throw failure;
      markRest(starts.pop()!, failure.message);
    }
    const entries = sequence(starts.length, (index): Node => {
      bits.position = starts[index]!;
      const { offset } = bits;
      const entry = reader.next();
      if (entry.kind === 'block') return this.blockNode(entry, offset, depth + 1);
      if (entry.kind === 'end') bits.align();
      return { ...this.headingOf(entry, block.id), offset, size: Math.ceil(bits.position / 8) - offset };
    });
    return concat([entries, rest]);
  }

  private headingOf(entry: Exclude<Entry, Block>, blockId: number): Heading {
    if (entry.kind === 'end') return { label: 'End', about: 'Closes the block, and fills its last word.' };
    if (entry.kind === 'record') return this.recordHeading(entry, blockId);
    const fields = entry.fields.map(
      ({ encoding, value }) => ENCODINGS[encoding] + (encoding < 3 ? ` ${value}` : ''),
    );
    return { label: 'Abbreviation', about: 'A compact layout for later records.', value: fields.join(', ') };
  }

  private recordHeading(record: BitRecord, blockId: number): Heading {
    const { code, operands, exact, blob } = record;
    const type = BLOCK_TYPES[blockId];
    const name = type?.records[code];
    const textStart = name === undefined ? undefined : type!.texts?.[name];
    const numbers = operands
      .slice(0, textStart ?? SHOWN_OPERANDS)
      .map((operand, index) => exact?.get(index) ?? operand)
      .join(', ');
    const heading = { label: name ?? `Record ${code}`, about: 'One record: a code and its operands.' };
    if (textStart !== undefined)
      return {
        ...heading,
        value: shorten(recordText(record, textStart, SHOWN_CHARACTERS + 2), SHOWN_CHARACTERS),
        meaning: numbers || undefined,
      };
    const owner = blockId === BLOCK.module ? this.globalAt(record.offset) : undefined;
    const listed = numbers + (operands.length > SHOWN_OPERANDS ? ', …' : '') || undefined;
    return owner === undefined
      ? { ...heading, value: listed, meaning: blob && `a blob of ${counted(blob.size, 'byte')}` }
      : { ...heading, value: owner, meaning: listed };
  }
}
