// Everything that is known of a GNU-style link once its command line and its scripts are read.
import type { Command, CommandHost } from '../host';
import type { GnuInputs } from './inputs';
import type { GnuSettings } from './settings';

export interface GnuLink {
  settings: GnuSettings;
  inputs: GnuInputs;
  /** The folders that the linker's script adds to those of -L. */
  scriptFolders: string[];
  command: Command;
  host: CommandHost;
}
