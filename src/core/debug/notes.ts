// Gathers, over the objects of a library, what people must know of the debug information that was not read.
import { items } from '../base/sequence';
import { counted, grouped, quote, visible } from '../base/text';
import { outermostDiagnostic, pathName, type NestedFile } from '../decode/nested-files';
import { objectOf } from '../model/contents';
import type { DebugInfo } from '../model/debug-info';
import { DiagnosticList } from '../model/diagnostic';
import type { Library } from '../model/library';
import { ALLOWANCE_NOTE } from './text-allowance';

/** With split debug information each object has a note of its own, and a few of them tell enough. */
const MAX_NOTES = 8;

/** The objects that something holds for. */
interface Holders {
  example: string;
  count: number;
}

function holdersText({ example, count }: Holders): string {
  return count === 1 ? quote(example) : `${quote(example)} and ${counted(count - 1, 'other')}`;
}

/** An object that only wraps metadata, as one in each Rust library does, has nothing that could be described. */
function holdsProgram(library: Library): boolean {
  const object = objectOf(library);
  if (!object) return false;
  for (const { kind, memorySize, fileSize } of items(object.sections))
    if (kind !== 'metadata' && memorySize + fileSize > 0) return true;
  return object.symbols.length > 0 && object.sections.length === 0;
}

export class DebugNotes {
  /** The readers' warnings of damage, at the offsets of the outermost library. */
  readonly diagnostics = new DiagnosticList();
  /** How many objects have debug information. */
  described = 0;
  /** Set if text was left out because there was too much of it. */
  isCutShort = false;
  private undescribed?: Holders;
  private absent?: Holders;
  private readonly holdersByNote = new Map<string, Holders>();
  private unlistedNotes = 0;

  /** Call it after the questions to `info`, since each of them may find more damage. */
  add(file: NestedFile, info: DebugInfo | undefined): void {
    const example = pathName(file);
    if (!info) {
      if (file.path.at(-1)?.member.absent) (this.absent ??= { example, count: 0 }).count++;
      else if (holdsProgram(file.library)) (this.undescribed ??= { example, count: 0 }).count++;
      return;
    }
    this.described++;
    for (const diagnostic of info.diagnostics.toArray())
      this.diagnostics.add(outermostDiagnostic(file, diagnostic));
    for (const note of info.notes) {
      const holders = this.holdersByNote.get(note);
      if (holders) holders.count++;
      else if (this.holdersByNote.size < MAX_NOTES) this.holdersByNote.set(note, { example, count: 1 });
      else this.unlistedNotes++;
    }
  }

  /** Whole sentences, in which text from the file is escaped. */
  sentences(): string[] {
    const sentences = Array.from(
      this.holdersByNote,
      ([note, holders]) => (holders.example ? `In ${holdersText(holders)}: ` : '') + visible(note),
    );
    if (this.unlistedNotes > 0)
      sentences.push(`Notes on other objects are left out: ${grouped(this.unlistedNotes)}.`);
    if (this.isCutShort) sentences.push(ALLOWANCE_NOTE);
    if (this.absent) sentences.push(`The library does not hold the bytes of ${holdersText(this.absent)}.`);
    if (this.described > 0 && this.undescribed) {
      sentences.push(
        `There is no debug information that Libscope reads in ${holdersText(this.undescribed)}.`,
      );
    } else if (this.described === 0 && (this.undescribed || !this.absent)) {
      const advice = this.undescribed ? ' Compile to machine code with -g, and do not strip the result.' : '';
      sentences.push(`The file has no debug information that Libscope reads.${advice}`);
    }
    return sentences;
  }
}
