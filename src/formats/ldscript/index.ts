// Reads the linker scripts that distributions install under a library's name, such as libc.so, to send the linker to
// other files. The syntax is that of "Linker Scripts" in the GNU ld manual. Only INPUT, GROUP and OUTPUT_FORMAT are
// interpreted, and each file that a script names becomes a member without bytes.
import { byteSize, counted, hex, shorten } from '../../core/base/text';
import { hasSignature, latin1, latin1Bytes, utf8 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import type { Format } from '../../core/decode/format';
import type { FormatIdentity } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';
import type { LinkerScriptContents } from '../../core/model/contents';
import { commonFaults, error } from '../../core/model/diagnostic';
import { propertyOf } from '../../core/model/library';
import type { Node } from '../../core/model/node';
import { PackedMembers } from '../../core/model/packed-members';

const identity: FormatIdentity = { id: 'ldscript', title: 'GNU ld script', role: 'object' };

const faults = {
  cut: error('LDS3510', 'Script cut short', 'The linker script ends inside a list of files.'),
};

/** A comment, a quoted name, a bracket or a word. */
const TOKEN = /\/\*[^]*?(?:\*\/|$)|"[^"]*"|[(){}]|(?:(?!\/\*)[^\s(){},;"])+/g;
const OPENING_BRACKET = /^[({]$/;
const CLOSING_BRACKET = /^[)}]$/;
/** The commands that such a script may start with. */
const OPENING_COMMANDS = /^(INPUT|GROUP|OUTPUT_FORMAT|OUTPUT_ARCH|SEARCH_DIR|TARGET|EXTERN)$/;
const FILE_LIST_COMMANDS = /^(INPUT|GROUP)$/;
/** Scripts that stand in for a library are a few lines long. */
const MAX_SCRIPT_BYTES = 1 << 20;

interface ScriptToken extends ByteRange {
  text: string;
  /** Whether the word stands within an inner pair of brackets, as the files of AS_NEEDED do. */
  isNested?: boolean;
}

interface ScriptCommand extends ByteRange {
  name: string;
  /** The words between the command's brackets, at any depth. */
  words: ScriptToken[];
  isClosed: boolean;
}

function tokensOf(bytes: Uint8Array): ScriptToken[] {
  return Array.from(latin1(bytes).matchAll(TOKEN), ({ 0: text, index }) => ({
    text,
    offset: index,
    size: text.length,
  }));
}

/** Groups tokens into commands. Each word outside all brackets starts a new command. */
function commandsIn(tokens: ScriptToken[]): ScriptCommand[] {
  const commands: ScriptCommand[] = [];
  let depth = 0;
  for (const token of tokens) {
    const { text, offset, size } = token;
    const last = commands.at(-1);
    if (text.startsWith('/*')) continue;
    if (!last || (depth === 0 && !OPENING_BRACKET.test(text))) {
      commands.push({ name: text, offset, size, words: [], isClosed: true });
      continue;
    }
    if (OPENING_BRACKET.test(text)) depth++;
    else if (CLOSING_BRACKET.test(text)) depth--;
    else last.words.push({ ...token, isNested: depth > 1 });
    last.size = offset + size - last.offset;
    last.isClosed = depth === 0;
  }
  return commands;
}

/** Only a script that names files stands in for a library. Any other script is left to open as text. */
function identify(head: Uint8Array): FormatIdentity | undefined {
  // This quick test for a comment or one of `OPENING_COMMANDS` saves splitting most files into tokens.
  const start = latin1(head, 0, Math.min(head.length, 32));
  if (!/^\s*(\/\*|[EGIOST][A-Z_]{4})/.test(start) || head.includes(0)) return undefined;
  if (hasSignature(head, '/* GNU ld script')) return identity;
  const commands = commandsIn(tokensOf(head));
  const namesFiles = commands.some(({ name, words }) => FILE_LIST_COMMANDS.test(name) && words.length > 0);
  return namesFiles && OPENING_COMMANDS.test(commands[0]!.name) ? identity : undefined;
}

/**
 * The paths at which to look for a file that a script names. A leading "=" stands for the sysroot. The bare file name
 * is tried too, since a script that was copied from elsewhere may have its files beside it.
 */
function pathsFor(name: string): string[] {
  if (name.startsWith('-l')) return [`lib${name.slice(2)}.so`, `lib${name.slice(2)}.a`];
  return [name.replace(/^=/, ''), name.replace(/^.*\//, '')];
}

function textOf({ text }: ScriptToken): string {
  return utf8(latin1Bytes(text.replace(/^"|"$/g, '')));
}

/** Makes a member and an input of a file that a command names, and returns the node for its name. */
function addInput(script: LinkerScriptContents, command: ScriptCommand, word: ScriptToken): Node {
  const name = textOf(word);
  const { offset, size } = word;
  script.inputs.push({
    paths: pathsFor(name),
    libraryName: name.startsWith('-l') ? name.slice(2) : undefined,
    isAsNeeded: word.isNested,
    group: command.name === 'GROUP' ? command.offset : undefined,
  });
  const member = script.members.add({
    name,
    offset,
    size: null,
    absent: 'a linker script holds only its name',
  });
  return {
    label: name,
    about: 'A file that the linker reads in place of this script.',
    offset,
    size,
    member,
  };
}

/** The nodes of a command's files, with a node for each stretch of the command around them. */
function withSyntaxNodes(command: ScriptCommand, files: Node[]): Node[] {
  const syntaxNode = (start: number, end: number): Node => ({
    label: 'Syntax',
    about: 'Keywords, brackets and spaces.',
    region: 'header',
    offset: start,
    size: end - start,
  });
  const nodes: Node[] = [];
  let reached = command.offset;
  for (const node of files) {
    nodes.push(syntaxNode(reached, node.offset), node);
    reached = node.offset + node.size;
  }
  nodes.push(syntaxNode(reached, command.offset + command.size));
  return nodes.filter((node) => node.size > 0);
}

function addCommand(file: InputFile, command: ScriptCommand, script: LinkerScriptContents): void {
  const { name, offset, size, words, isClosed } = command;
  const heading = { label: shorten(name, 80), region: 'directory', offset, size } as const;
  if (name === 'OUTPUT_FORMAT' && words[0] && !propertyOf(file, 'outputFormat'))
    file.property('outputFormat', 'Output format', textOf(words[0]));
  if (!FILE_LIST_COMMANDS.test(name)) {
    file.addNode({ ...heading, about: 'A command that names no input.', region: 'header' });
    return;
  }

  const files = words
    .filter(({ text }) => text !== 'AS_NEEDED')
    .map((word) => addInput(script, command, word));
  file.addNode({
    ...heading,
    about:
      name === 'GROUP' ? 'Libraries that are searched in turn until none adds a member.' : 'Files to link.',
    meaning: counted(files.length, 'file'),
    children: () => withSyntaxNodes(command, files),
  });
  if (!isClosed) {
    const message = `Expected ")" to close the ${name} at ${hex(offset)}, found the end of the file.`;
    file.report(faults.cut, offset, size, message);
  }
}

async function decode(file: InputFile): Promise<void> {
  if (file.size > MAX_SCRIPT_BYTES)
    file.report(
      commonFaults.limit,
      MAX_SCRIPT_BYTES,
      1,
      `Libscope reads up to ${byteSize(MAX_SCRIPT_BYTES)} of a linker script.`,
    );
  const commands = commandsIn(tokensOf(file.source.read(0, MAX_SCRIPT_BYTES)));
  const script = file.holds<LinkerScriptContents>({
    kind: 'linker script',
    members: new PackedMembers(),
    inputs: [],
  });
  let reached = 0;
  function addTextUpTo(offset: number): void {
    if (offset > reached)
      file.addNode({
        label: 'Text',
        about: 'Comments and spaces.',
        region: 'padding',
        offset: reached,
        size: offset - reached,
      });
  }
  await file.task.each(commands.length, (index) => {
    const command = commands[index]!;
    addTextUpTo(command.offset);
    addCommand(file, command, script);
    reached = command.offset + command.size;
  });
  addTextUpTo(Math.min(file.size, MAX_SCRIPT_BYTES));
}

export const linkerScript: Format = { identify, faults: Object.values(faults), decode };
