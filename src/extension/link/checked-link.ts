// The result of one link check, and what the editor makes of it: the report, the findings and the program's size.
import type * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import { visible } from '../../core/base/text';
import { verdictOf, type LinkResult } from '../../core/link/result';
import type { LinkFile, LinkFinding } from '../../core/link/types';
import { limits } from '../../core/model/limits';
import { fileLine, heading, type ReportLine } from '../../core/views/link-lines';
import { KeepReasons, type KeepExplanation } from '../../core/views/link-reasons';
import { LinkReport } from '../../core/views/link-report';
import { weightCaveats } from '../../core/views/link-weight';
import { ProgramSize } from '../../core/views/program-size';
import type { ProgramSummary } from '../../protocol';
import { commandLines } from './report-text';
import { folderLabel } from './link-folder';

/** What the user gave: files, or a command. `folder` is where the command links, after any `cd` in it. */
type LinkOrigin = { selected: LinkFile[] } | { command: string; folder: vscode.Uri };

export class CheckedLink implements vscode.Disposable {
  readonly findings: LinkFinding[];
  private reasons?: Promise<KeepReasons>;
  private size?: ProgramSize;

  private constructor(
    private readonly result: LinkResult,
    private readonly report: LinkReport,
    private readonly origin: LinkOrigin,
    private readonly files: vscode.Disposable,
  ) {
    this.findings = report.findings();
  }

  /** `files` holds the link's files open, and is disposed with the result. */
  static async of(result: LinkResult, origin: LinkOrigin, files: vscode.Disposable): Promise<CheckedLink> {
    return new CheckedLink(result, await LinkReport.of(result), origin, files);
  }

  /** Whether the check got as far as choosing the program's objects. */
  get hasImage(): boolean {
    return this.result.image !== undefined;
  }

  get summary(): ProgramSummary {
    const { result, report, origin } = this;
    const { image } = result;
    const size = image?.weight.objects.reduce((sum, object) => sum + object.size, 0);
    const caveats = image ? weightCaveats(image) : [];
    if (size && verdictOf(result) === 'fails')
      caveats.push('This is what the link keeps as it stands. Mending it may add more.');
    if (size && 'selected' in origin)
      caveats.push(
        "A selection has no runtime library, and loses no unused section. For the real size, check the link's command.",
      );
    return { verdict: verdictOf(result), verdictText: report.verdict, size, caveats };
  }

  async programSize(): Promise<ProgramSize | undefined> {
    const { image } = this.result;
    if (!image) return undefined;
    const reasons = await this.keepReasons();
    return (this.size ??= new ProgramSize(image, reasons));
  }

  /** `asked` is the name of a symbol that the report should explain. */
  async lines(asked: string | undefined, task: Task): Promise<ReportLine[]> {
    const why = asked === undefined ? [] : await this.explain(asked, task);
    const lines: ReportLine[] = [];
    const source = this.report.lines({ why });
    await task.repeat(() => {
      const next = source.next();
      if (!next.done) lines.push(next.value);
      return !next.done && lines.length <= limits.documentLines;
    });
    const all = this.withInputs(lines);
    if (all.length > limits.documentLines)
      all.splice(limits.documentLines, Infinity, {
        text: '// LIB3513: cut off here. "libscope link" has no such limit.',
      });
    return all;
  }

  dispose(): void {
    this.files.dispose();
  }

  /** A selection's few inputs follow the verdict and its notes. A command and its inputs would push the findings away. */
  private withInputs(lines: ReportLine[]): ReportLine[] {
    const { origin, result } = this;
    const firstBlank = lines.findIndex(({ text }) => text === '');
    const opening = firstBlank < 0 ? lines : lines.slice(0, firstBlank);
    const sections = lines.slice(opening.length);
    const files = 'selected' in origin ? origin.selected : result.files;
    const inputs = [...heading('Inputs, in order', files), ...files.map((file) => fileLine('  ', file))];
    if ('selected' in origin) return [...opening, ...inputs, ...sections];
    const note = { text: `// Paths count from the folder ${visible(folderLabel(origin.folder))}.` };
    return [...opening, note, ...sections, ...commandLines(origin.command), ...inputs];
  }

  private keepReasons(): Promise<KeepReasons> {
    return (this.reasons ??= KeepReasons.of(this.result));
  }

  private async explain(name: string, task: Task): Promise<KeepExplanation[]> {
    const reasons = await this.keepReasons();
    const explanations: KeepExplanation[] = [];
    for (const owner of this.result.image?.symbols.objects ?? []) {
      explanations.push(...reasons.explainNameIn(owner, name));
      if (task.due) await task.pause();
    }
    return explanations.length > 0 ? explanations : reasons.explainAbsence(name);
  }
}
