// Hovers in a code document: a symbol shows its declaration, and a mark the calls through which its code was inlined.
import * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import { shorten, visible } from '../../core/base/text';
import { mentionsAt, partAt, type CodeDocument } from '../../core/code/document';
import { inlinedCallsOf, type LineOrigin } from '../../core/code/origins';
import { escapeMarkdown } from '../common/markdown';
import { sourceLink, symbolMarkdown, trustedMarkdown } from '../common/symbol-presentation';
import { addressOf, displayPath, libraryAt } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import { declarationIn } from '../source/declarations';
import { DOUBTS, type FoundSource } from '../source/source-files';
import { memberDefining } from './definitions';
import type { CodeDocuments } from './documents';

const SHOWN_CALLS = 16;
const MAX_NAME_LENGTH = 200;

function originMarkdown(origin: LineOrigin, object: vscode.Uri, found?: FoundSource): vscode.MarkdownString {
  const calls = inlinedCallsOf(origin)
    .slice(0, SHOWN_CALLS)
    .map(({ name, callSite }) => {
      const callee = escapeMarkdown(visible(shorten(name, MAX_NAME_LENGTH)));
      return `${callee} is inlined${callSite ? ` at ${sourceLink(object, callSite)}` : ''}`;
    });
  const doubt = found?.doubt
    ? [escapeMarkdown(visible(`${displayPath(found.uri)} ${DOUBTS[found.doubt]}.`))]
    : [];
  return trustedMarkdown([sourceLink(object, origin.position), ...calls, ...doubt].join('\n\n'));
}

/** The symbol that is spelled at a position, or whose label is on its line. */
function symbolAt(document: CodeDocument, { line, character }: vscode.Position): string | undefined {
  const mention = mentionsAt(document, line).find(({ start, end }) => start <= character && character <= end);
  const part = partAt(document, line);
  return mention?.name ?? (part?.first === line ? part.part.names[0] : undefined);
}

export class CodeHovers {
  constructor(
    private readonly documents: CodeDocuments,
    private readonly libraries: Libraries,
  ) {}

  async at(uri: vscode.Uri, position: vscode.Position, task: Task): Promise<vscode.Hover | undefined> {
    const { libraries } = this;
    const document = await task.race(this.documents.content(uri));
    const address = addressOf(uri)!;
    const object = libraryAt(address);
    const { origin, isMark } = document.lines[position.line] ?? {};
    if (origin && isMark)
      return new vscode.Hover(originMarkdown(origin, object, document.sources?.get(origin.position.file)));
    const name = symbolAt(document, position);
    if (name === undefined) return undefined;
    let declaration = await declarationIn(libraries, object, name, task);
    const isLocal = document.code?.parts.some(({ names }) => names.includes(name));
    if (!declaration && !isLocal && address.members.length > 0) {
      const member = await memberDefining(
        libraries,
        libraryAt(address, address.members.length - 1),
        name,
        task,
      );
      declaration = member && (await declarationIn(libraries, member, name, task));
    }
    if (!declaration) return undefined;
    const { text: signature, source, object: home } = declaration;
    const target = { kind: 'symbol', symbol: declaration.position } as const;
    return new vscode.Hover(symbolMarkdown({ name, signature, source }, displayPath(home), home, target));
  }
}
