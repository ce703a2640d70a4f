// Code documents show an object's disassembly or IR as text. This file serves them, `features.ts`,
// `definitions.ts` and `hovers.ts` add navigation, `code-lines.ts` works out what their lines refer to, and
// `bytes-column.ts` has the setting for their layout.
import * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import { visible } from '../../core/base/text';
import type { CodeReader } from '../../core/code/reader';
import { createDemangle } from '../../core/demangle';
import type { CodeOptions, CodeRequest, CodeSyntax } from '../../core/model/code';
import { objectOf } from '../../core/model/contents';
import type { Library } from '../../core/model/library';
import { decoder } from '../../formats';
import type { LibraryAddress } from '../common/addresses';
import { CODE_SCHEME, TEXT_EXTENSIONS } from '../common/names';
import { codeUri } from '../common/uris';
import { whyUnreadable } from '../libraries/decode-uri';
import { DerivedTexts } from '../libraries/derived-texts';
import type { Libraries, Snapshot } from '../libraries/libraries';
import { quoteSources, type QuotingDocument } from '../source/quotes';
import type { SourceFiles } from '../source/source-files';
import { currentLayout } from './bytes-column';

/** Serves the code of objects as text. The disassemblers load with the first document. */
export class CodeDocuments extends DerivedTexts<QuotingDocument> {
  private loadingReader?: Promise<CodeReader>;

  constructor(
    libraries: Libraries,
    private readonly sources: SourceFiles,
    private readonly extensionUri: vscode.Uri,
  ) {
    super(CODE_SCHEME, libraries);
  }

  reader(): Promise<CodeReader> {
    const capstoneUri = vscode.Uri.joinPath(this.extensionUri, 'dist', 'capstone.wasm');
    this.loadingReader ??= import('../../core/code/reader').then(
      ({ CodeReader }) => new CodeReader(decoder, () => vscode.workspace.fs.readFile(capstoneUri)),
    );
    return this.loadingReader;
  }

  /** The URI of the document that shows the requested code of an object. */
  async uriFor(
    { uri, library }: Pick<Snapshot, 'uri' | 'library'>,
    request: CodeRequest & CodeOptions,
  ): Promise<vscode.Uri> {
    const { symbol, section } = request;
    const sectionName = section === undefined ? undefined : objectOf(library)?.sections.at(section)?.name;
    const title = symbol === undefined ? sectionName : (await createDemangle())(symbol);
    return codeUri(uri, request, title, TEXT_EXTENSIONS[syntaxOf(library, request)]);
  }

  protected async make(
    { uri, library }: Snapshot,
    { code = {} }: LibraryAddress,
    task: Task,
  ): Promise<QuotingDocument> {
    const unreadable = whyUnreadable(library);
    if (unreadable !== undefined)
      return { lines: [{ text: visible(`; No code to show. ${unreadable}`) }], parts: [] };
    const [reader, { codeDocument }] = await Promise.all([this.reader(), import('../../core/code/document')]);
    const document = await codeDocument(reader, library, { ...code, ...currentLayout() }, task);
    return quoteSources(document, uri, this.sources, task);
  }
}

/** An object whose machine code Libscope cannot disassemble falls back on its bitcode. */
function syntaxOf(library: Library, { embedded }: CodeRequest): CodeSyntax {
  const object = objectOf(library);
  if (embedded || object?.intermediateCode) return 'ir';
  if (object?.bytecode) return 'bytecode';
  return object ? (object.toolchain.assemblySyntax ?? 'ir') : 'assembly';
}
