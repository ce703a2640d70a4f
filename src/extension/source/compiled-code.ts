// Searches the workspace's objects and libraries for the code that a function in a source file became.
import type * as vscode from 'vscode';
import { Cancelled, type Task } from '../../core/base/task';
import { compareText } from '../../core/base/text';
import { functionsWith, runsFrom, type SoughtLines } from '../../core/code/compiled-lines';
import { sourceKey } from '../../core/code/origins';
import { MemberWalk } from '../../core/decode/member-walk';
import { innermostFiles, type MemberStep, type NestedFile } from '../../core/decode/nested-files';
import type { Demangle } from '../../core/demangle';
import { identifierOf } from '../../core/demangle/name-parts';
import { objectOf } from '../../core/model/contents';
import { isDefined, namesCode, type ObjectFile } from '../../core/model/object';
import type { SourceFile } from '../../core/model/source-position';
import { decoder } from '../../formats';
import type { CodeDocuments } from '../code/documents';
import { logFailure } from '../common/messages';
import { sameUri } from '../common/tabs';
import { objectUri } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import type { Discovery } from '../workspace/discovery';
import type { FunctionExtent } from './function-extent';
import { RecordedPath, stemOf } from './paths';
import type { SourceFiles } from './source-files';

/** An inline function may have a copy in every object, so the search ends when it has found this many. */
const MAX_PLACES = 200;

export interface CompiledPlace {
  object: vscode.Uri;
  symbol: string;
  /** "named" means that only its name ties the function to the source. */
  relation: 'defined' | 'inlined' | 'named';
  /** The source line with code in this function that is nearest to the cursor. */
  line?: number;
}

export interface SourceQuery {
  uri: vscode.Uri;
  /** The line of the cursor, which counts from 1. */
  line: number;
  extent?: FunctionExtent;
}

interface SearchServices {
  libraries: Libraries;
  discovery: Discovery;
  code: CodeDocuments;
  sources: SourceFiles;
}

export class CompiledCodeSearch {
  private readonly places: CompiledPlace[] = [];
  /** The URIs of the objects whose debug information has been searched. */
  private readonly searched = new Set<string>();
  private readonly quietTask: Task;

  constructor(
    private readonly services: SearchServices,
    private readonly query: SourceQuery,
    private readonly demangle: Demangle,
    private readonly task: Task,
  ) {
    this.quietTask = task.withoutProgress();
  }

  /** Each pass reads more than the one before, and runs only if that one found too little. */
  async run(): Promise<CompiledPlace[]> {
    const { discovery } = this.services;
    await this.task.race(discovery.settled());
    const libraries = [...discovery.libraries.values()];
    const objects = [...discovery.objects.values()];
    const everything = [...libraries, ...objects];
    const stem = stemOf(this.query.uri.path);

    await this.visit(
      [...libraries, ...objects.filter(({ path }) => stemOf(path) === stem)],
      (object, uri) => this.searchLines(object, uri),
      (path) => stemOf(path.at(-1)!.member.name) === stem,
    );
    // A line that is in no function gives no name to look for, and is not worth reading everything.
    const { extent } = this.query;
    if (!extent && this.searched.size > 0) return this.places;
    if (extent && !this.has('defined'))
      await this.visit(everything, (object, uri) => this.searchByName(object, uri, extent));
    if (this.places.length === 0 && !extent?.isPrototype)
      await this.visit(everything, (object, uri) => this.searchLines(object, uri));
    const relations = this.has('defined') ? ['defined', 'inlined'] : ['inlined', 'named'];
    return relations.flatMap((wanted) => this.places.filter(({ relation }) => relation === wanted));
  }

  private has(wanted: CompiledPlace['relation']): boolean {
    return this.places.some(({ relation }) => relation === wanted);
  }

  private async visit(
    files: vscode.Uri[],
    search: (object: NestedFile, uri: vscode.Uri) => Promise<void>,
    shouldEnter?: (path: MemberStep[]) => boolean,
  ): Promise<void> {
    const { quietTask } = this;
    for (const [index, file] of [...files].sort((a, b) => compareText(a.path, b.path)).entries()) {
      const searching = this.services.libraries.use(
        file,
        async ({ library }) => {
          const walk = new MemberWalk(library, decoder, quietTask);
          for await (const object of innermostFiles(library, walk, shouldEnter)) {
            if (this.places.length >= MAX_PLACES) return;
            if (objectOf(object.library)) await search(object, objectUri(file, object));
          }
        },
        quietTask,
      );
      // A build that is still running may remove a file while it is read.
      await searching.catch((failure: unknown) => {
        if (failure instanceof Cancelled) throw failure;
        logFailure(failure);
      });
      if (this.places.length >= MAX_PLACES) return;
      await this.task.pause((index + 1) / files.length);
    }
  }

  private async searchByName(file: NestedFile, uri: vscode.Uri, extent: FunctionExtent): Promise<void> {
    const object = objectOf(file.library)!;
    const symbols = await this.functionsNamed(object, extent.name);
    if (symbols.length === 0) return;
    // Debug information tells a namesake from the function itself, but knows nothing of a prototype's line.
    if (!extent.isPrototype && (await this.hasLines(object))) return this.searchLines(file, uri);
    for (const symbol of symbols) this.places.push({ object: uri, symbol, relation: 'named' });
  }

  private async hasLines(object: ObjectFile): Promise<boolean> {
    const debugInfo = await object.debugInfo?.(this.quietTask);
    return debugInfo !== undefined && (await debugInfo.lines(undefined, this.quietTask)).length > 0;
  }

  private async functionsNamed(object: ObjectFile, identifier: string): Promise<string[]> {
    const symbols = object.undocumentedSymbols ?? object.symbols;
    const names: string[] = [];
    await this.quietTask.each(symbols.length, (position) => {
      const symbol = symbols.at(position)!;
      // Every mangling keeps the identifier in one piece, so few names need demangling.
      if (!symbol.name.includes(identifier) || !isDefined(symbol) || !namesCode(object, symbol)) return;
      if (identifierOf(symbol, this.demangle(symbol.name)) === identifier) names.push(symbol.name);
    });
    return names;
  }

  private async searchLines({ library }: NestedFile, uri: vscode.Uri): Promise<void> {
    const task = this.quietTask;
    const object = objectOf(library)!;
    const debugInfo = this.searched.has(uri.toString()) ? undefined : await object.debugInfo?.(task);
    if (!debugInfo) return;
    this.searched.add(uri.toString());
    const sought: SoughtLines = { ...this.query, isFile: this.fileTest(uri) };
    const runs = await runsFrom(debugInfo, sought, task);
    if (runs.length === 0) return;
    const found = await (await this.services.code.reader()).codeOf(library, {}, task);
    if ('reason' in found) return;
    const functions = await functionsWith({ object, code: found.code, debugInfo }, runs, sought, task);
    for (const { symbol, run, isInlined } of functions)
      this.places.push({ object: uri, symbol, relation: isInlined ? 'inlined' : 'defined', line: run.line });
  }

  /** A recorded file is the one of the query unless another file fits it better. */
  private fileTest(object: vscode.Uri): (file: SourceFile) => Promise<boolean> {
    const { uri } = this.query;
    const answers = new Map<string, Promise<boolean>>();
    const test = async (file: SourceFile): Promise<boolean> => {
      if (new RecordedPath(file).tailLength(uri.path) === 0) return false;
      const candidates = await this.services.sources.candidates(file, object, this.quietTask);
      return candidates.length === 0 || candidates.some((candidate) => sameUri(candidate, uri));
    };
    return (file) => {
      const key = sourceKey(file);
      if (!answers.has(key)) answers.set(key, test(file));
      return answers.get(key)!;
    };
  }
}
