import type { EditorAction } from '../../protocol';
import { showFailure } from '../common/messages';
import { checkAll } from './check';
import { revealBytes, showCode, showSite } from './code';
import { compare, compareWithHead } from './compare';
import { compareCode } from './compare-code';
import { copyBytes, copyName, copyOffset, copyValue, saveBytes } from './copy';
import { explainCode } from './explain';
import { extract, extractAll, extractDecompressed } from './extract';
import { checkLink, clearLinkCheck } from './link';
import { open, openExample, openListing, openMember, openMetadata, reveal } from './open';
import type { Command, Services } from './services';

const EDITOR_ACTIONS: EditorAction[] = [
  'find',
  'goToOffset',
  'back',
  'forward',
  'nextProblem',
  'previousProblem',
];

const commands: Record<string, Command> = {
  open,
  openExample,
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
  compareCode,
  showCode,
  revealBytes,
  showSite,
  checkAll,
  checkLink,
  clearLinkCheck,
  explainCode,
  refresh: ({ discovery }) => discovery.restart(),
  stopSearch: ({ discovery }) => discovery.cancel(),
  ...Object.fromEntries(
    EDITOR_ACTIONS.map((action): [string, Command] => [
      action,
      ({ editors }) => editors.active?.perform(action),
    ]),
  ),
};

export async function runCommand(services: Services, name: string, args: unknown[]): Promise<void> {
  try {
    await commands[name.replace('libscope.', '')]!(services, ...args);
  } catch (failure) {
    void showFailure(failure);
  }
}
