import * as vscode from 'vscode';
import { byteSize, hex, hexBytes } from '../../core/base/text';
import { slice } from '../../core/bytes/source';
import { UserError } from '../common/messages';
import { baseName } from '../common/uris';
import { menuSubjectFor, type MenuSubject } from './menu-subject';
import { saveAs } from './save';
import type { Command } from './services';

const MAX_COPIED_BYTES = 256 * 1024;

function copying(textOf: (subject: MenuSubject) => string | undefined): Command {
  return async (services, argument) => {
    const subject = await menuSubjectFor(services, argument);
    const text = subject && textOf(subject);
    if (text !== undefined) await vscode.env.clipboard.writeText(text);
  };
}

export const copyName = copying(({ name }) => name);
export const copyValue = copying(({ value }) => value);
export const copyOffset = copying(({ offset }) => (offset === undefined ? undefined : hex(offset)));

export const copyBytes = copying(({ snapshot, offset, size = 0 }) => {
  if (size > MAX_COPIED_BYTES)
    throw new UserError(
      `Up to ${byteSize(MAX_COPIED_BYTES)} can be copied as hex. Use "Save Bytes…" for more.`,
    );
  return offset === undefined ? undefined : hexBytes(snapshot.library.source.read(offset, size));
});

export const saveBytes: Command = async (services, argument) => {
  const subject = await menuSubjectFor(services, argument);
  if (subject?.offset === undefined) return;
  const { snapshot, offset, size = 0 } = subject;
  await services.libraries.use(snapshot.uri, () =>
    saveAs(services, snapshot.uri, `${baseName(snapshot.uri)}-${hex(offset)}.bin`, () =>
      slice(snapshot.library.source, offset, size),
    ),
  );
};
