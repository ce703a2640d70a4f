// The command that opens the example library or, for a button of the walkthrough, the example of one guide.
import * as vscode from 'vscode';
import { quote } from '../../core/base/text';
import { UserError } from '../common/messages';
import { exists } from '../common/sniff';
import { memberUri } from '../common/uris';
import { showCode } from './code';
import { compare } from './compare';
import { copyExamples, lastCopyOfExamples } from './copy-examples';
import { checkLinkCommand } from './link-command';
import type { CommandHandler, CommandServices } from './services';

/** A folder that has this file is taken for a copy of the examples. */
const LANDMARK = 'sushi/tides-2.slib';

type Demonstration = (services: CommandServices, examples: vscode.Uri) => unknown;

function opening(path: string): Demonstration {
  return ({ editors }, examples) =>
    editors.open(vscode.Uri.joinPath(examples, path), undefined, { preview: false });
}

const showCodeBesideSource: Demonstration = async (services, examples) => {
  await vscode.window.showTextDocument(vscode.Uri.joinPath(examples, 'c/v1/tides.c'), { preview: false });
  const archive = vscode.Uri.joinPath(examples, 'c/v1/libtides.a');
  await services.libraries.use(archive, async ({ library }) => {
    await showCode(services, memberUri(archive, library, 0));
  });
};

/** What each button does, by the name of its page in docs/guides. */
const DEMONSTRATIONS = new Map<string, Demonstration>([
  ['look-inside', opening('sushi/tides.slib')],
  ['damaged-file', opening('sushi/damaged.slib')],
  [
    'link-failure',
    (services, examples) =>
      checkLinkCommand(services, {
        command: 'ld -e main c/main.o c/libwave.a c/v1/libtides.a -o tide',
        folder: examples.toString(),
      }),
  ],
  ['code-and-source', showCodeBesideSource],
  ['size', opening('cpp/libcharts.a')],
  [
    'updates',
    (services, examples) =>
      compare(
        services,
        vscode.Uri.joinPath(examples, 'c/v1/libtides.a'),
        vscode.Uri.joinPath(examples, 'c/v2/libtides.a'),
      ),
  ],
  ['risc-os-and-3do', opening('3do/boats.lib')],
]);

/** Only a copy in the workspace will do, because Libscope quotes no source file from outside it. */
async function findExamples({ discovery }: CommandServices): Promise<vscode.Uri | undefined> {
  const candidates = [
    lastCopyOfExamples(),
    ...(vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri),
    ...[...discovery.libraries.values()]
      .filter(({ path }) => path.endsWith(`/${LANDMARK}`))
      .map((landmark) => vscode.Uri.joinPath(landmark, '../..')),
  ];
  for (const folder of candidates) {
    const isInWorkspace = folder && vscode.workspace.getWorkspaceFolder(folder);
    if (isInWorkspace && (await exists(vscode.Uri.joinPath(folder, LANDMARK)))) return folder;
  }
  return undefined;
}

async function findOrCopyExamples(services: CommandServices): Promise<vscode.Uri | undefined> {
  const found = await findExamples(services);
  if (found) return found;
  const message = 'This step uses the example libraries, which are not in this workspace yet.';
  if (!(await vscode.window.showInformationMessage(message, { modal: true }, 'Copy Examples…'))) return;
  await copyExamples(services);
  return findExamples(services);
}

export const openExample: CommandHandler = async (services, guide) => {
  if (typeof guide !== 'string') return opening('dist/example.slib')(services, services.extensionUri);
  const demonstrate = DEMONSTRATIONS.get(guide);
  if (!demonstrate) throw new UserError(`There is no example for ${quote(guide)}.`);
  const examples = await findOrCopyExamples(services);
  if (!examples) return;
  await demonstrate(services, examples);
  // The walkthrough ticks its steps by this key, since all their buttons run the one command.
  await vscode.commands.executeCommand('setContext', 'libscope.openedExample', guide);
};
