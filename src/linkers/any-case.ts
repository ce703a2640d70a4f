// Finds the files of a command from a system that ignores the case of names, such as Windows or RISC OS.
import { addTo } from '../core/base/sequence';
import { fileNameOf, folderOf } from '../core/link/paths';
import type { CommandHost } from './host';

export class AnyCasePaths {
  /** For each folder, its names by their spelling in lower case. */
  private readonly folders = new Map<string, Map<string, string[]>>();

  constructor(private readonly host: CommandHost) {}

  /** Spells a path as the disk does. Gives undefined if it leads to nothing. */
  async find(path: string): Promise<string | undefined> {
    if (/[^/:]\/+$/.test(path)) return this.find(path.replace(/\/+$/, ''));
    const name = fileNameOf(path);
    if (/^(\.{0,2}|[a-z]:)$/i.test(name)) return (await this.host.list(path)) ? path : undefined;
    const given = folderOf(path);
    const folder = (await this.namesIn(given)).size > 0 || given === path ? given : await this.find(given);
    const spellings = folder === undefined ? undefined : (await this.namesIn(folder)).get(name.toLowerCase());
    if (!spellings) return undefined;
    const prefix = folder === given ? path.slice(0, -name.length) : `${folder}/`;
    return prefix + (spellings.includes(name) ? name : spellings[0]!);
  }

  /** The names in a folder, under their spelling in lower case. */
  async namesIn(folder: string): Promise<Map<string, string[]>> {
    let names = this.folders.get(folder);
    if (!names) {
      names = new Map();
      for (const name of (await this.host.list(folder)) ?? []) addTo(names, name.toLowerCase(), name);
      this.folders.set(folder, names);
    }
    return names;
  }
}
