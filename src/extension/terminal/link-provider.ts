// Makes a link of the symbol in a linker's message in the terminal. This is a stub that is registered at activation.
//
// `linker-messages.ts` finds the symbol in a line, and a click runs the command in `find-definition.ts`. That searches
// the workspace with `workspace-search.ts` and `library-search.ts`, compares names with `name-matcher.ts`, and words
// the answer with `answer.ts`.
import * as vscode from 'vscode';
import { MESSAGE_WORDS } from './message-words';

interface SymbolLink extends vscode.TerminalLink {
  line: string;
}

export const terminalLinkProvider: vscode.TerminalLinkProvider<SymbolLink> = {
  async provideTerminalLinks({ line }) {
    if (!MESSAGE_WORDS.test(line)) return [];
    const mention = (await import('./linker-messages')).symbolInMessage(line);
    if (!mention) return [];
    // VS Code renders a tooltip as Markdown, so it holds no text from the terminal.
    const tooltip = 'Find who defines this symbol';
    return [{ startIndex: mention.start, length: mention.name.length, tooltip, line }];
  },
  async handleTerminalLink({ line }) {
    await vscode.commands.executeCommand('libscope.findDefinition', line);
  },
};
