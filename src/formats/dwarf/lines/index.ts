// A line table of DWARF 2 to 5: the source files of a unit, and the line that each run of its code comes from.
import type { Task } from '../../../core/base/task';
import { grouped } from '../../../core/base/text';
import type { LineRun } from '../../../core/model/debug-info';
import type { DiagnosticList } from '../../../core/model/diagnostic';
import { limits } from '../../../core/model/limits';
import type { SourceFile } from '../../../core/model/source-position';
import { dwarfFaults } from '../faults';
import { DwarfError, report } from '../reader';
import { md5Of, pathOf, readLineHeader, type LineHeader, type LineSections, type PathEntry } from './header';
import { LineProgram, type Registers } from './program';

export interface LineTableContext extends LineSections {
  /** The unit's size of an address. Each address of a line table has its own length, which is what counts. */
  addressSize: number;
  compilationFolder?: string;
  diagnostics: DiagnosticList;
}

/** Matches a path from the root, from a drive or from a server. */
const ABSOLUTE_PATH = /^(?:[/\\]|[a-z]:[/\\])/i;

export class LineTable {
  private readonly filesByIndex = new Map<number, SourceFile | undefined>();
  /** Version 5 lists the main file twice, and both indexes must give one value. */
  private readonly filesByIdentity = new Map<string, SourceFile>();
  /** The files that the program adds. They are known once it has run. */
  private definedFiles: readonly PathEntry[] = [];

  private constructor(
    private readonly context: LineTableContext,
    private readonly offset: number,
    readonly header: LineHeader,
  ) {}

  /** Reads the header of the table at an offset of the line section. Throws a `DwarfError` if it cannot. */
  static read(context: LineTableContext, offset: number): LineTable {
    return new LineTable(context, offset, readLineHeader(context, offset));
  }

  /** Takes an index as DW_AT_decl_file, DW_AT_call_file and the table's own rows give it. */
  fileAt(index: number): SourceFile | undefined {
    if (this.filesByIndex.has(index)) return this.filesByIndex.get(index);
    const { files, firstIndex } = this.header;
    const entry = files[index - firstIndex] ?? this.definedFiles[index - firstIndex - files.length];
    if (!entry) return undefined;
    let file: SourceFile | undefined;
    try {
      file = this.fileOf(entry);
    } catch (failure) {
      report(this.context.diagnostics, failure);
    }
    this.filesByIndex.set(index, file);
    return file;
  }

  /** Runs the program, and gives the runs in its order. Damage is reported, and what came before it is kept. */
  async runs(task: Task): Promise<LineRun[]> {
    const program = new LineProgram(this.context, this.header);
    const { reader } = program;
    const runs: LineRun[] = [];
    let previous: Registers | undefined;
    let unlistedFile: number | undefined;

    const closeRun = (row: Registers, next: Registers): void => {
      const { section, address: start, line, column, isStatement } = row;
      const end = next.address;
      if (section === undefined || section !== next.section || line <= 0) return;
      if (start < 0 || end <= start || !Number.isSafeInteger(end)) return;
      if (program.definedFiles.length > this.definedFiles.length) this.definedFiles = program.definedFiles;
      const file = this.fileAt(row.file);
      if (!file) {
        if (!this.filesByIndex.has(row.file)) unlistedFile ??= row.file;
        return;
      }
      if (runs.length === limits.entries) {
        reader.fail(`a line table has more than ${grouped(limits.entries)} rows.`, dwarfFaults.limit);
      }
      runs.push({ section, start, end, file, line, column: column || undefined, isStatement });
    };

    try {
      await task.repeat(() => {
        if (reader.isAtEnd) return false;
        if (!program.step()) return true;
        const row = { ...program.registers };
        if (previous) closeRun(previous, row);
        // GCC marks a statement in a row without code, and follows it with a row for another column of that line.
        if (previous?.isStatement && isSamePlaceAndLine(previous, row)) row.isStatement = true;
        previous = row.endsSequence ? undefined : row;
        return true;
      });
      if (this.header.end > reader.end || this.header.programStart > reader.end) {
        reader.fail('a line table runs past the end of its section.', dwarfFaults.cut, this.offset);
      }
      if (previous) reader.fail('a line table ends inside a sequence.', dwarfFaults.cut, this.offset);
      if (unlistedFile !== undefined) {
        const problem = `a row names file ${unlistedFile}, which its line table does not list.`;
        reader.fail(problem, dwarfFaults.invalid, this.offset);
      }
    } catch (failure) {
      report(this.context.diagnostics, failure);
    }
    return runs;
  }

  private fileOf(entry: PathEntry): SourceFile {
    // From version 5 on, the first directory is the compilation folder.
    const compilationFolder = this.context.compilationFolder ?? this.directoryAt(0);
    let name = pathOf(this.context, entry);
    if (!ABSOLUTE_PATH.test(name)) {
      const directory = this.directoryAt(entry.directory);
      if (directory === undefined && entry.directory !== 0) {
        const problem = `a file is in directory ${entry.directory}, which its line table does not list.`;
        throw new DwarfError(dwarfFaults.invalid, this.context.line, entry.start, problem);
      }
      if (directory && directory !== compilationFolder) name = joinPath(directory, name);
    }
    const md5 = md5Of(entry);
    const identity = `${md5} ${name}`;
    const file = this.filesByIdentity.get(identity) ?? { name, compilationFolder, md5 };
    this.filesByIdentity.set(identity, file);
    return file;
  }

  private directoryAt(index: number): string | undefined {
    const entry = this.header.directories[index - this.header.firstIndex];
    return entry && pathOf(this.context, entry);
  }
}

function isSamePlaceAndLine(a: Registers, b: Registers): boolean {
  return a.address === b.address && a.line === b.line && a.file === b.file;
}

/** Joins with the separator that the directory has already. */
function joinPath(directory: string, name: string): string {
  if (directory.endsWith('/') || directory.endsWith('\\')) return directory + name;
  const separator = directory.includes('\\') && !directory.includes('/') ? '\\' : '/';
  return directory + separator + name;
}
