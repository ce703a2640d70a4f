// The work of `libscope disasm`: finds the objects and functions that were asked for, and prints their code.
import { items } from '../core/base/sequence';
import { quote, visible } from '../core/base/text';
import { debugInfoFor, runsOfLines } from '../core/code/origins';
import type { FoundCode } from '../core/code/reader';
import { CodeText } from '../core/code/text';
import { MemberWalk } from '../core/decode/member-walk';
import {
  innermostFiles,
  outermostDiagnostic,
  pathName,
  type MemberStep,
  type NestedFile,
} from '../core/decode/nested-files';
import { createDemangle, isMangled, type Demangle } from '../core/demangle';
import { qualifiedNameOf, withoutLeadingType } from '../core/demangle/name-parts';
import type { CodeLine, CodePart } from '../core/model/code';
import { isModule } from '../core/model/contents';
import type { DebugInfo } from '../core/model/debug-info';
import { commonFaults, diagnose, type Diagnostic } from '../core/model/diagnostic';
import type { Library } from '../core/model/library';
import type { SourcePosition } from '../core/model/source-position';
import { decoder } from '../formats';
import { codeReader } from './code-reader';
import { EXIT, printDiagnostics, statusOf, withLibrary, type Invocation } from './command';
import { json } from './output';

const SHOWN_REASONS = 5;

/** One run of `libscope disasm`. */
class CodePrinter {
  readonly diagnostics: Diagnostic[] = [];
  /** The function names on the command line. If there are none, all code is printed. */
  private readonly wantedNames: Set<string>;
  private readonly foundNames = new Set<string>();
  /** For a module's declarations that are asked for, maps the symbol of the implementation to the declared name. */
  private readonly declarations = new Map<string, string>();
  /** Why files had no code to show. These are reported only if nothing at all is printed. */
  private readonly reasons: Diagnostic[] = [];
  private demangle: Demangle = (name) => name;
  private hasDemangler = false;
  private hasFoundMember = false;
  private hasPrinted = false;

  constructor(
    private readonly invocation: Invocation,
    private readonly root: Library,
  ) {
    this.wantedNames = new Set(invocation.operands.slice(1));
    if (this.wantedNames.size === 0 || !isModule(root.contents)) return;
    for (const { name, implementation } of items(root.symbols))
      if (implementation && this.wantedNames.has(name)) this.declarations.set(implementation.symbol, name);
  }

  async run(): Promise<void> {
    const { options, task } = this.invocation;
    const walk = new MemberWalk(this.root, decoder, task);
    const { member } = options;
    const isChosen = (path: MemberStep[]): boolean =>
      member === undefined ||
      pathName({ path }) === member ||
      path.some((step) => [step.member.name, visible(step.member.name)].includes(member as string));
    // A member that is not chosen is still opened if it is no compiled code, since a chosen member may lie inside it.
    const shouldEnter = (path: MemberStep[]): boolean => {
      const last = path.at(-1)!;
      return isChosen(path) || !decoder.registry.memberKind(last.library, last.member).compiled;
    };
    for await (const object of innermostFiles(this.root, walk, shouldEnter))
      if (isChosen(object.path)) await this.printObject(object);
    if (walk.refusal) this.diagnostics.push(walk.refusal);
    this.reportMissing();
  }

  private async printObject(object: NestedFile): Promise<void> {
    const { options, task } = this.invocation;
    const { library, path } = object;
    this.hasFoundMember = true;
    if (path.length > 0)
      this.diagnostics.push(
        ...library.diagnostics.map((diagnostic) => outermostDiagnostic(object, diagnostic)),
      );
    const found = await codeReader.codeOf(library, { embedded: options.bitcode === true }, task);
    if ('reason' in found) {
      this.noteReason(object, found.reason);
      return;
    }
    const needsDemangler = !options.json || this.wantedNames.size > 0;
    if (needsDemangler && !this.hasDemangler && hasMangledNames(library, found)) {
      this.demangle = await createDemangle();
      this.hasDemangler = true;
    }
    const parts = this.chosenParts(library, found);
    const debugInfo = parts.size > 0 ? await debugInfoFor(library, found.code, {}, task) : undefined;
    if (parts.size > 0) {
      if (options.json) await this.printJson(object, parts, debugInfo);
      else await this.printText(object, found, parts, debugInfo);
    }
    for (const diagnostic of [
      ...found.code.diagnostics.toArray(),
      ...(debugInfo?.diagnostics.toArray() ?? []),
    ]) {
      const inObject = { ...diagnostic, offset: found.base + diagnostic.offset };
      this.diagnostics.push(outermostDiagnostic(object, inObject));
    }
  }

  /**
   * Records why a file has no code. The reasons of objects go first, since nobody expects code in sources or
   * metadata.
   */
  private noteReason(object: NestedFile, reason: string): void {
    const { options, out } = this.invocation;
    const isObject = object.library.contents.kind === 'object';
    if (isObject && object.path.length > 0 && !options.json && this.wantedNames.size === 0)
      out.write(`${visible(`; Member ${pathName(object)}: no code to show. ${reason}`)}\n`);
    const diagnostic = outermostDiagnostic(object, diagnose(commonFaults.noCode, 0, 1, reason));
    if (isObject) this.reasons.unshift(diagnostic);
    else this.reasons.push(diagnostic);
    this.reasons.length = Math.min(this.reasons.length, SHOWN_REASONS);
  }

  /**
   * The parts to print, each with the stored name by which it was chosen. A function may be asked for by its stored,
   * demangled or declared name, with or without its parameters.
   */
  private chosenParts({ symbols }: Library, { code }: FoundCode): Map<CodePart, string | undefined> {
    if (this.wantedNames.size === 0) return new Map(code.parts.map((part) => [part, part.names[0]]));
    const sourceNames = new Map(Array.from(items(symbols), ({ name, sourceName }) => [name, sourceName]));
    const chosen = new Map<CodePart, string>();
    for (const part of code.parts) {
      for (const name of part.names) {
        const readable = this.demangle(name);
        const spellings = [
          name,
          visible(name),
          readable,
          readable.replace(/\(.*/s, ''),
          ...(readable === name ? [] : [qualifiedNameOf(readable), withoutLeadingType(readable)]),
          sourceNames.get(name),
          this.declarations.get(name),
        ];
        const matches = spellings.filter(
          (spelling) => spelling !== undefined && this.wantedNames.has(spelling),
        );
        for (const match of matches) this.foundNames.add(match!);
        if (matches.length > 0 && !chosen.has(part)) chosen.set(part, name);
      }
    }
    return chosen;
  }

  private async printJson(
    { path }: NestedFile,
    parts: Map<CodePart, string | undefined>,
    debugInfo: DebugInfo | undefined,
  ): Promise<void> {
    const { out, task } = this.invocation;
    const member = path.at(-1)?.member.name;
    const within = path.length > 1 ? pathName({ path: path.slice(0, -1) }) : undefined;
    for (const [part, name] of parts) {
      if (!part.isFunction && this.wantedNames.size === 0) continue;
      const codeLines = await part.lines(task);
      const runs = debugInfo ? await runsOfLines(debugInfo, part, codeLines, task) : [];
      const lines = codeLines.map((line, index) => lineAsJson(line, runs[index]));
      out.write(`${json({ member, within, name, lines })}\n`);
      this.hasPrinted = true;
    }
    this.hasPrinted ||= this.wantedNames.size === 0;
  }

  private async printText(
    object: NestedFile,
    { code }: FoundCode,
    parts: Map<CodePart, unknown>,
    debugInfo: DebugInfo | undefined,
  ): Promise<void> {
    const { out, task } = this.invocation;
    const comments = [
      ...(object.path.length > 0 ? [`Member ${visible(pathName(object))}`] : []),
      ...code.notes,
      ...(debugInfo?.notes ?? []).map(visible),
    ];
    if (this.hasPrinted) out.write('\n');
    for (const comment of comments) out.write(`; ${comment}\n`);
    let isAtStart = comments.length === 0;
    const text = new CodeText(code.syntax, this.demangle, {}, debugInfo);
    for (const part of parts.keys()) {
      await text.layOut(part, task, (line) => {
        if (line !== '' || !isAtStart) out.write(`${line}\n`);
        isAtStart = false;
      });
    }
    this.hasPrinted = true;
  }

  private reportMissing(): void {
    const { member } = this.invocation.options;
    const report = (message: string): void => {
      this.diagnostics.push(diagnose(commonFaults.noCode, 0, 0, message));
    };
    if (!this.hasFoundMember && member !== undefined) {
      report(`There is no member named ${quote(String(member))}.`);
      return;
    }
    const missing = [...this.wantedNames].filter((name) => !this.foundNames.has(name));
    for (const name of missing) report(`No function named ${quote(name)} has code that can be shown.`);
    if (this.hasPrinted) return;
    const reasons = missing.length > 0 ? this.reasons.slice(0, 1) : this.reasons;
    this.diagnostics.push(...reasons);
  }
}

function lineAsJson(line: CodeLine, source: SourcePosition | undefined): object {
  const { offset, bytes, label, text, targetLabel, labelledText, target, reference, value, isUncertain } =
    line;
  return {
    offset,
    bytes,
    label,
    text,
    targetLabel,
    labelledText,
    target,
    reference,
    value,
    uncertain: isUncertain,
    file: source?.file.name,
    line: source?.line,
  };
}

function hasMangledNames({ symbols }: Library, { code }: FoundCode): boolean {
  for (const { name } of items(symbols)) if (isMangled(name)) return true;
  return code.parts.some(({ names }) => names.some(isMangled));
}

export function printCode(invocation: Invocation): Promise<number> {
  const { operands, out, err, task } = invocation;
  const path = operands[0]!;
  return withLibrary(path, task, async (library) => {
    const printer = new CodePrinter(invocation, library);
    if (statusOf(library.diagnostics) !== EXIT.unusable) await printer.run();
    out.flush();
    return printDiagnostics(err, path, [...library.diagnostics, ...printer.diagnostics]);
  });
}
