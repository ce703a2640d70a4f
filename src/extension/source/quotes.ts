// Quotes source lines in the marks of a code document. No line is added or removed, so whatever counts the lines of a
// document needs no source files.
import type * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import { someOf, visible } from '../../core/base/text';
import type { CodeDocument } from '../../core/code/document';
import { positionsOf, sourceKey } from '../../core/code/origins';
import { sourceMark } from '../../core/code/source-marks';
import type { SourceFile } from '../../core/model/source-position';
import { displayPath } from '../common/uris';
import { DOUBTS, type FoundSource, type SourceFiles } from './source-files';

const NAMED_FILES = 3;

export interface QuotingDocument extends CodeDocument {
  /** The source files that were found. */
  sources?: Map<SourceFile, FoundSource>;
}

async function filesOf({ lines }: CodeDocument, task: Task): Promise<Set<SourceFile>> {
  const files = new Set<SourceFile>();
  await task.each(lines.length, (index) => {
    const { origin } = lines[index]!;
    if (origin) for (const { file } of positionsOf(origin)) files.add(file);
  });
  return files;
}

async function findAll(
  files: Set<SourceFile>,
  library: vscode.Uri,
  sourceFiles: SourceFiles,
  task: Task,
): Promise<Map<SourceFile, FoundSource>> {
  const byKey = new Map<string, FoundSource | undefined>();
  const sources = new Map<SourceFile, FoundSource>();
  for (const file of files) {
    const key = sourceKey(file);
    if (!byKey.has(key)) byKey.set(key, await sourceFiles.find(file, library, task));
    const found = byKey.get(key);
    if (found) sources.set(file, found);
    if (task.due) await task.pause();
  }
  return sources;
}

/** Sentences on the files whose lines are in doubt or missing. */
function remarksOn(files: Set<SourceFile>, sources: Map<SourceFile, FoundSource>): string[] {
  const doubts = new Set<string>();
  const missing = new Set<string>();
  for (const file of files) {
    const found = sources.get(file);
    if (!found) missing.add(file.name);
    else if (found.doubt) doubts.add(`${displayPath(found.uri)} ${DOUBTS[found.doubt]}.`);
    else if (!found.text) doubts.add(`${displayPath(found.uri)} is too large or cannot be read.`);
  }
  const remarks = [...doubts].slice(0, NAMED_FILES);
  if (missing.size > 0)
    remarks.push(`Not found, so use Go to Source to locate: ${someOf([...missing], NAMED_FILES)}.`);
  return remarks;
}

export async function quoteSources(
  document: CodeDocument,
  library: vscode.Uri,
  sourceFiles: SourceFiles,
  task: Task,
): Promise<QuotingDocument> {
  const { lines, sourceNote } = document;
  if (!sourceNote) return document;
  const files = await filesOf(document, task);
  const sources = await sourceFiles.unlessListingIsSlow(findAll(files, library, sourceFiles, task));
  if (!sources) return document;
  await task.each(lines.length, (index) => {
    const line = lines[index]!;
    if (!line.isMark || !line.origin) return;
    const { position } = line.origin;
    const found = sources.get(position.file);
    const text = found?.text?.line(position.line);
    if (text !== undefined) line.text = sourceMark(line.origin, { text, doubt: found?.doubt });
  });
  const remarks = remarksOn(files, sources);
  if (remarks.length > 0) sourceNote.text = visible(`; ${remarks.join(' ')}`);
  return { ...document, sources };
}
