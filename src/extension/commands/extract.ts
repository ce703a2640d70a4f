import * as vscode from 'vscode';
import { Cancelled } from '../../core/base/task';
import { counted, grouped, quote } from '../../core/base/text';
import {
  extract as extractMembers,
  outcomeNote,
  outputName,
  outputSource,
  type Extractable,
  type Outcome,
} from '../../core/extract/extract';
import { isError } from '../../core/model/diagnostic';
import { memberDefect } from '../../core/model/library';
import { memberLabel } from '../../core/model/member';
import { decoder } from '../../formats';
import { escapeLabel, log, UserError, withProgress } from '../common/messages';
import { baseName } from '../common/uris';
import type { ChosenMember } from './chosen-member';
import { folderNear, saveAs } from './save';
import type { Command, Services } from './services';
import { libraryFor, withMembers } from './subjects';
import { destinationFor } from './workspace-folder';

const NAMES_IN_DIALOG = 8;

interface Tally {
  written: number;
  renamed: number;
  skipped: number;
  notes: string[];
}

async function extractOne(services: Services, item: ChosenMember, decompress: boolean): Promise<void> {
  const { library, member, libraryUri } = item;
  const name = quote(memberLabel(member));
  const defect = memberDefect(library, member);
  if (member.absent) throw new UserError(`${name} cannot be extracted: ${defect}.`);
  if (
    defect &&
    !(await vscode.window.showWarningMessage(
      escapeLabel(`${name} is not whole: ${defect}.`),
      { modal: true },
      'Save the Part',
    ))
  )
    return;
  await saveAs(services, libraryUri, outputName(decoder, item, { decompress, partial: true }), (task) =>
    outputSource(decoder, item, decompress, task),
  );
}

async function mayReplace(paths: string[]): Promise<boolean> {
  const detail = [
    ...paths.slice(0, NAMES_IN_DIALOG).map((path) => escapeLabel(path)),
    ...(paths.length > NAMES_IN_DIALOG ? ['…'] : []),
  ].join('\n');
  const question = `${counted(paths.length, 'file')} of the same name ${paths.length === 1 ? 'is' : 'are'} already in the folder.`;
  const answer = await vscode.window.showWarningMessage(
    question,
    { modal: true, detail },
    'Keep Existing',
    'Replace',
  );
  if (!answer) throw new Cancelled();
  return answer === 'Replace';
}

async function extractMany(
  services: Services,
  libraryUri: vscode.Uri,
  items: Extractable[],
  decompress: boolean,
): Promise<void> {
  const dialog = {
    canSelectFiles: false,
    canSelectFolders: true,
    defaultUri: folderNear(libraryUri),
    title: 'Extract Into',
    openLabel: 'Extract Here',
  };
  const folder = (await vscode.window.showOpenDialog(dialog))?.[0];
  if (!folder) return;
  const tally: Tally = { written: 0, renamed: 0, skipped: 0, notes: [] };
  const finished = await withProgress(
    `Extracting ${counted(items.length, 'member')}`,
    async (task, advance) => {
      function onOutcome(outcome: Outcome): void {
        const note = outcomeNote(outcome);
        if (note) tally.notes.push(note);
        tally[outcome.problem === undefined ? 'written' : 'skipped']++;
        if (note && outcome.problem === undefined) tally.renamed++;
        advance((tally.written + tally.skipped) / items.length);
      }
      try {
        await extractMembers(
          decoder,
          items,
          destinationFor(folder, services.libraries.platform),
          { decompress, mayReplace, onOutcome },
          task,
        );
        return true;
      } catch (failure) {
        if (failure instanceof Cancelled) return false;
        throw failure;
      }
    },
  );
  if (!finished && tally.written === 0) return;

  showResult(tally, finished, items, folder);
}

function showResult(tally: Tally, finished: boolean, items: Extractable[], folder: vscode.Uri): void {
  const { notes } = tally;
  const damaged = items[0]!.library.diagnostics.some(isError);
  const message = [
    `${finished ? 'Extracted' : 'Cancelled after'} ${grouped(tally.written)} of ${counted(items.length, 'member')} into ${baseName(folder)}.`,
    tally.renamed > 0 && `${grouped(tally.renamed)} renamed.`,
    tally.skipped > 0 && `${grouped(tally.skipped)} skipped.`,
    damaged && 'The library is damaged; see Problems.',
  ];
  const text = escapeLabel(message.filter(Boolean).join(' '));
  if (notes.length > 0) log().info([text, ...notes].join('\n  '));
  const buttons = notes.length > 0 ? ['Show Details'] : [];
  const shown =
    tally.skipped > 0 || damaged
      ? vscode.window.showWarningMessage(text, ...buttons)
      : vscode.window.showInformationMessage(text, ...buttons);
  void shown.then((answer) => answer && log().show());
}

function extractChosen(decompress: boolean): Command {
  return (services, ...args) =>
    withMembers(services, args, (members) =>
      members.length === 1
        ? extractOne(services, members[0]!, decompress)
        : extractMany(services, members[0]!.libraryUri, members, decompress),
    );
}

export const extract = extractChosen(false);
export const extractDecompressed = extractChosen(true);

export const extractAll: Command = async (services, argument) => {
  const uri = await libraryFor(services, argument);
  if (!uri) return;
  await services.libraries.use(uri, (snapshot) => {
    const { library } = snapshot;
    services.problems.show(snapshot);
    if (library.members.length === 0)
      throw new UserError(library.diagnostics.find(isError)?.message ?? `${baseName(uri)} has no members.`);
    return extractMany(
      services,
      uri,
      Array.from(library.members, (member) => ({ library, member })),
      false,
    );
  });
};
