// Finds the file on this machine for a RISC OS path. There, a dot separates folders, and a slash stands where other
// systems have a dot. Emulators and archivers append a file's type to its name, as in "o/main,ffd".
import { quote } from '../../core/base/text';
import { inFolder } from '../../core/link/paths';
import { AnyCasePaths } from '../any-case';
import { CannotTell, variableFor, type Command, type CommandHost } from '../host';

/** No type at all, and the types of data and of text. */
const TYPE_SUFFIXES = ['', ',ffd', ',fff'];
const SPECIAL_FOLDERS = new Map([
  ['^', '..'],
  ['@', '.'],
]);

/** The paths that a relative RISC OS path may have here. The tools of RISC OS take "main.o" and "o.main" for one file. */
function spellingsOf(path: string): string[] {
  const steps = path.split('.').map((step) => SPECIAL_FOLDERS.get(step) ?? step.replaceAll('/', '.'));
  const folders = steps.slice(0, -2);
  const [parent, leaf] = steps.slice(-2);
  const spellings = [steps];
  if (parent?.toLowerCase() === 'o' && leaf !== undefined) spellings.push([...folders, `${leaf}.o`]);
  if (leaf?.toLowerCase() === 'o') spellings.push([...folders, 'o', parent!], [...folders, `${parent}.o`]);
  return spellings.map((spelling) => spelling.join('/'));
}

export class RiscOsPaths {
  private readonly paths: AnyCasePaths;

  constructor(
    private readonly command: Command,
    private readonly host: CommandHost,
  ) {
    this.paths = new AnyCasePaths(host);
  }

  /** Gives the path as it is if no file has it, so that the link check reports it by the user's spelling. */
  async locate(path: string): Promise<string> {
    const asGiven = await this.firstFileAmong([path]);
    if (asGiven !== undefined) return asGiven;
    if (/[*#]/.test(path))
      throw new CannotTell(`Libscope does not expand the wildcards in ${quote(path)}. Name each file.`);
    const [, variable, rest] = /^([\w!+-]+):(?!:)(.+)$/.exec(path) ?? [];
    if (variable !== undefined) return this.locateThrough(`${variable}$Path`, rest!, path);
    if (/[:<$&%]/.test(path))
      throw new CannotTell(
        `${quote(path)} is a place on a RISC OS machine. Put the file's path on this machine in its place.`,
      );
    return (await this.firstFileAmong(spellingsOf(path))) ?? path;
  }

  /** A path variable counts if the environment has it, as a list of this machine's folders with commas between them. */
  private async locateThrough(variable: string, rest: string, path: string): Promise<string> {
    const folders = variableFor(this.command, this.host, variable)?.split(',') ?? [];
    const found = await this.firstFileAmong(
      folders.flatMap((folder) => spellingsOf(rest).map((spelling) => inFolder(folder, spelling))),
    );
    if (found !== undefined) return found;
    throw new CannotTell(
      `${quote(path)} depends on the RISC OS variable ${quote(variable)}, which leads to no such file here. Put the file's path on this machine in its place.`,
    );
  }

  private async firstFileAmong(candidates: string[]): Promise<string | undefined> {
    for (const candidate of candidates) {
      for (const suffix of TYPE_SUFFIXES) {
        const found = await this.paths.find(candidate + suffix);
        if (found !== undefined && !(await this.host.list(found))) return found;
      }
    }
    return undefined;
  }
}
