import * as vscode from 'vscode';
import { byteSize, hex, hexBytes } from '../../core/base/text';
import { slice } from '../../core/bytes/source';
import { UserError } from '../common/messages';
import { baseName } from '../common/uris';
import { saveAs } from './save';
import type { Command } from './services';
import { thingFor, type Thing } from './subjects';

const MAX_COPIED_BYTES = 256 * 1024;

function copying(textOf: (thing: Thing) => string | undefined): Command {
  return async (services, argument) => {
    const thing = await thingFor(services, argument);
    const text = thing && textOf(thing);
    if (text !== undefined) await vscode.env.clipboard.writeText(text);
  };
}

export const copyName = copying(({ name }) => name);
export const copyValue = copying(({ value }) => value);
export const copyOffset = copying(({ offset }) => (offset === undefined ? undefined : hex(offset)));

export const copyBytes = copying(({ reading, offset, size = 0 }) => {
  if (size > MAX_COPIED_BYTES)
    throw new UserError(
      `Up to ${byteSize(MAX_COPIED_BYTES)} can be copied as hex. Use "Save Bytes…" for more.`,
    );
  return offset === undefined ? undefined : hexBytes(reading.library.source.read(offset, size));
});

export const saveBytes: Command = async (services, argument) => {
  const thing = await thingFor(services, argument);
  if (thing?.offset === undefined) return;
  const { reading, offset, size = 0 } = thing;
  await services.libraries.use(reading.uri, () =>
    saveAs(services, reading.uri, `${baseName(reading.uri)}-${hex(offset)}.bin`, () =>
      slice(reading.library.source, offset, size),
    ),
  );
};
