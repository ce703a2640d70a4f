// Go to Definition in a code document, for symbols, labels, branch targets, source lines and the local names of LLVM IR.
import * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import { nameAt, type CodeDocument } from '../../core/code/document';
import { isModule } from '../../core/model/contents';
import { SymbolLists } from '../../core/symbols/symbol-lists';
import { decoder } from '../../formats';
import { addressOf, libraryAt, memberUri } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import { IR_LOCAL_NAME, LABEL_NAME, lineDefiningLocal, lineOfBranchTarget, lineOfLabel } from './code-lines';
import type { CodeDocuments } from './documents';

const startOfLine = (uri: vscode.Uri, line: number): vscode.Location =>
  new vscode.Location(uri, new vscode.Position(line, 0));

export class CodeDefinitions {
  constructor(
    private readonly documents: CodeDocuments,
    private readonly libraries: Libraries,
  ) {}

  async at(
    text: vscode.TextDocument,
    position: vscode.Position,
    task: Task,
  ): Promise<vscode.Location | undefined> {
    const document = await this.documents.content(text.uri, task);
    const { origin, isMark } = document.lines[position.line] ?? {};
    if (isMark) {
      const source = origin && document.sources?.get(origin.position.file);
      return source && startOfLine(source.uri, origin.position.line - 1);
    }
    const wordRange = text.getWordRangeAtPosition(position, LABEL_NAME);
    const labelLine = wordRange && lineOfLabel(document, position.line, text.getText(wordRange));
    if (labelLine !== undefined) return startOfLine(text.uri, labelLine);
    const name = nameAt(document, position.line, position.character);
    const symbolLocation =
      name === undefined ? undefined : await this.ofSymbol(text.uri, document, name, task);
    if (symbolLocation) return symbolLocation;
    const localRange = text.getWordRangeAtPosition(position, IR_LOCAL_NAME);
    const line =
      localRange && document.code?.syntax === 'ir'
        ? lineDefiningLocal(document, position.line, text.getText(localRange))
        : lineOfBranchTarget(document, position.line);
    return line === undefined ? undefined : startOfLine(text.uri, line);
  }

  /** Looks for a symbol in this document, then in the rest of its object, then in the other members of its library. */
  private async ofSymbol(
    uri: vscode.Uri,
    document: CodeDocument,
    name: string,
    task: Task,
  ): Promise<vscode.Location | undefined> {
    const here = document.parts.find(({ part }) => part.names.includes(name));
    if (here) return startOfLine(uri, here.first);
    const address = addressOf(uri)!;
    const isInObject = document.code?.parts.some(({ names }) => names.includes(name));
    let object: vscode.Uri | undefined;
    if (isInObject) object = libraryAt(address);
    else if (address.members.length > 0)
      object = await memberDefining(
        this.libraries,
        libraryAt(address, address.members.length - 1),
        name,
        task,
      );
    if (!object) return undefined;
    const request = { symbol: name, embedded: address.code?.embedded };
    const target = await this.libraries.use(
      object,
      (snapshot) => this.documents.uriFor(snapshot, request),
      task,
    );
    const [part] = (await this.documents.open(target)).parts;
    return part && startOfLine(target, part.first);
  }
}

/** The member of an archive that defines a global symbol. */
export function memberDefining(
  libraries: Libraries,
  archive: vscode.Uri,
  name: string,
  task: Task,
): Promise<vscode.Uri | undefined> {
  return libraries.use(
    archive,
    async ({ library }) => {
      if (isModule(library.contents) || library.contents.kind === 'universal') return undefined;
      const member = await new SymbolLists(library, decoder, task).memberDefining(name, task);
      return member === undefined ? undefined : memberUri(archive, library, member);
    },
    task,
  );
}
