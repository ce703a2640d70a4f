// Checks that a linker could create its output file.
import { quote } from '../core/base/text';
import { folderOf } from '../core/link/paths';
import { findingOnCommand, type LinkFinding } from '../core/link/types';
import { linkFaults } from '../core/model/link-faults';
import type { CommandHost } from './host';

export async function outputFindings(output: string | undefined, host: CommandHost): Promise<LinkFinding[]> {
  if (output === undefined) return [];
  const folder = folderOf(output);
  let problem: string | undefined;
  if (await host.list(output)) problem = 'it is a folder';
  else if (!(await host.list(folder))) problem = `the folder ${quote(folder)} does not exist`;
  if (problem === undefined) return [];
  return [
    findingOnCommand(linkFaults.rejected, `The linker cannot write ${quote(output)}, because ${problem}.`),
  ];
}
