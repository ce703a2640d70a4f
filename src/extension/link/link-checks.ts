// Runs link checks, and serves their reports as text documents. `host.ts` gives the core's link check its files, and
// `input-picker.ts` asks the user for the inputs.
import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { grouped, visible } from '../../core/base/text';
import type { LinkFile, LinkFinding } from '../../core/link/types';
import { limits } from '../../core/model/limits';
import type { ReportLine } from '../../core/views/link-lines';
import type { LinkAddress } from '../common/addresses';
import { setContextKey } from '../common/context-keys';
import { logFailure, withLateProgress } from '../common/messages';
import { LINK_SCHEME } from '../common/names';
import { revealLink } from '../common/symbol-presentation';
import { sameUri } from '../common/tabs';
import { encodeLines } from '../common/text-bytes';
import { linkAddressOf, parseUri } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import type { Problems } from '../problems/problems';
import type { Discovery } from '../workspace/discovery';
import { WorkspaceLinkHost } from './host';

/** A link is checked again only this long after the last change, since a build writes its files one after another. */
const SETTLE_MS = 400;
/** Only this many lines of a report get links, since more would hold up the extension host. */
const MAX_LINKED_LINES = 10_000;

export interface LinkOutcome {
  verdict: string;
  findings: LinkFinding[];
  lines: ReportLine[];
}

/** Only the last link check is kept. Its report and its problems follow the files as they are rebuilt. */
export class LinkChecks implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly registration = vscode.languages.registerDocumentLinkProvider(
    { scheme: LINK_SCHEME },
    {
      provideDocumentLinks: ({ uri }) =>
        sameUri(this.current?.uri, uri) ? linksIn(this.current!.outcome.lines) : [],
    },
  );
  private current?: { uri: vscode.Uri; outcome: LinkOutcome; host: WorkspaceLinkHost };
  private recheckTimer?: ReturnType<typeof setTimeout>;
  /** The number of the latest check. A check that ends with another number has been superseded. */
  private latestRun = 0;

  constructor(
    private readonly libraries: Libraries,
    private readonly discovery: Discovery,
    private readonly problems: Problems,
  ) {}

  get lastAddress(): LinkAddress | undefined {
    return this.current && linkAddressOf(this.current.uri);
  }

  /** Checks a link, and replaces the last check with the result. */
  async check(uri: vscode.Uri): Promise<LinkOutcome> {
    const { inputs = [], required = [] } = linkAddressOf(uri) ?? {};
    const run = ++this.latestRun;
    const host = new WorkspaceLinkHost(this.libraries, this.discovery, () => {
      if (run === this.latestRun) this.checkSoon(uri);
    });
    try {
      const outcome = await withLateProgress('Checking the link', undefined, (task) =>
        outcomeOf(host, inputs, required, task),
      );
      if (run !== this.latestRun) {
        host.dispose();
        return outcome;
      }
      this.current?.host.dispose();
      this.current = { uri, outcome, host };
      this.problems.listLink(
        outcome.findings.map((finding) => [finding.file ? uriOf(finding.file) : uri, finding]),
      );
      setContextKey('libscope.hasLinkCheck', true);
      this.changed.fire(uri);
      return outcome;
    } catch (failure) {
      host.dispose();
      // The last check is superseded and has stopped following its files, so its problems would go stale.
      if (run === this.latestRun) this.clear();
      throw failure;
    }
  }

  /** A report's URI has all the inputs, so a tab that VS Code restores runs its check again. */
  async readFile(uri: vscode.Uri): Promise<Uint8Array> {
    const { lines } = sameUri(this.current?.uri, uri) ? this.current!.outcome : await this.check(uri);
    return encodeLines(lines, new Task());
  }

  clear(): void {
    this.latestRun++;
    clearTimeout(this.recheckTimer);
    this.current?.host.dispose();
    this.current = undefined;
    this.problems.listLink([]);
    setContextKey('libscope.hasLinkCheck', false);
  }

  dispose(): void {
    this.clear();
    this.registration.dispose();
    this.changed.dispose();
  }

  private checkSoon(uri: vscode.Uri): void {
    clearTimeout(this.recheckTimer);
    const run = this.latestRun;
    this.recheckTimer = setTimeout(() => {
      if (run === this.latestRun) this.check(uri).catch(logFailure);
    }, SETTLE_MS);
  }
}

function uriOf({ address }: LinkFile): vscode.Uri {
  return parseUri(address);
}

async function outcomeOf(
  host: WorkspaceLinkHost,
  inputs: string[],
  required: string[],
  task: Task,
): Promise<LinkOutcome> {
  const [{ checkLink }, { LinkReport }, { planOfFiles }] = await Promise.all([
    import('../../core/link'),
    import('../../core/views/link-report'),
    import('../../linkers/file-list'),
  ]);
  const files = await host.openInputs(
    inputs.map((input) => parseUri(input)),
    task,
  );
  const plan = planOfFiles({ inputs: files.map((file) => ({ file })), required, assumesRuntime: true });
  const report = await LinkReport.of(await checkLink(plan, host, task));
  const [verdict, ...rest] = report.lines();
  const inputLines = files.map((file): ReportLine => {
    const name = visible(file.name);
    return {
      text: `  ${name}`,
      link: { start: 2, length: name.length, file, range: { offset: 0, size: 1 } },
    };
  });
  const lines = [
    verdict!,
    { text: '' },
    { text: `Inputs, in order (${grouped(files.length)})` },
    ...inputLines,
    ...rest,
  ];
  if (lines.length > limits.documentLines)
    lines.splice(limits.documentLines, Infinity, {
      text: '// LIB3513: cut off here. "libscope link" has no such limit.',
    });
  return { verdict: report.verdict, findings: report.findings(), lines };
}

function linksIn(lines: ReportLine[]): vscode.DocumentLink[] {
  return lines.slice(0, MAX_LINKED_LINES).flatMap(({ link }, line) =>
    link
      ? {
          range: new vscode.Range(line, link.start, line, link.start + link.length),
          target: revealLink(uriOf(link.file), { kind: 'bytes', ...link.range }),
          tooltip: 'Show in Libscope',
        }
      : [],
  );
}
