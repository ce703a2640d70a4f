// Maps Libscope's commands to their handlers, which are in one file for each group of commands. `subjects.ts` and
// `menu-subject.ts` work out from a command's arguments which library, members or bytes it is for.
import type { EditorAction } from '../../protocol';
import { toggleBytes } from '../code/bytes-column';
import { showFailure } from '../common/messages';
import { checkAll } from './check';
import { revealBytes, showCode, showSite } from './code';
import { compare, compareListings, compareWithHead } from './compare';
import { compareCode } from './compare-code';
import { copyBytes, copyName, copyOffset, copyValue, saveBytes } from './copy';
import { copyExamples } from './copy-examples';
import { explainCode } from './explain';
import { extract, extractAll, extractDecompressed } from './extract';
import { checkLink, clearLinkCheck } from './link';
import { checkLinkCommand, checkTerminalSelection } from './link-command';
import { showProgramSize, whyKept } from './link-results';
import { open, openListing, openMember, openMetadata, reveal } from './open';
import { openExample } from './open-example';
import type { CommandHandler, CommandServices } from './services';
import { goToSource, showCompiledCode } from './source';

/** These commands are passed on to the webview of the active editor. */
const EDITOR_ACTIONS: EditorAction[] = [
  'find',
  'goToOffset',
  'back',
  'forward',
  'nextProblem',
  'previousProblem',
];

/** The handlers, by command id without the "libscope." prefix. */
const commands: Record<string, CommandHandler> = {
  open,
  openExample,
  copyExamples,
  openListing,
  openMember,
  openMetadata,
  reveal,
  extract,
  extractAll,
  extractDecompressed,
  copyName,
  copyValue,
  copyOffset,
  copyBytes,
  saveBytes,
  compare,
  compareWithHead,
  compareListings,
  compareCode,
  showCode,
  revealBytes,
  toggleBytes,
  showSite,
  goToSource,
  showCompiledCode,
  checkAll,
  checkLink,
  checkLinkCommand,
  checkTerminalSelection,
  clearLinkCheck,
  showProgramSize,
  whyKept,
  explainCode,
  findDefinition: async (services, text) =>
    (await import('../terminal/find-definition')).findDefinition(services, text),
  refresh: ({ discovery }) => discovery.restart(),
  stopSearch: ({ discovery }) => discovery.cancel(),
  ...Object.fromEntries(
    EDITOR_ACTIONS.map((action): [string, CommandHandler] => [
      action,
      ({ editors }) => editors.active?.perform(action),
    ]),
  ),
};

/** Runs a command by its full id. A failure is shown to the user, and is not thrown. */
export async function runCommand(services: CommandServices, name: string, args: unknown[]): Promise<void> {
  try {
    await commands[name.replace('libscope.', '')]!(services, ...args);
  } catch (failure) {
    void showFailure(failure);
  }
}
