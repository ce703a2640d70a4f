// Keeps one finding for each file and each kind of fault, since the members of a library tend to be wrong alike.
import { counted } from '../base/text';
import type { LinkFinding } from './types';

export class FoldedFindings {
  private readonly found = new Map<string, { finding: LinkFinding; others: number }>();

  add(kind: string, finding: LinkFinding): void {
    const key = `${finding.file?.address}\n${kind}`;
    const known = this.found.get(key);
    if (known) known.others++;
    else this.found.set(key, { finding, others: 0 });
  }

  toArray(): LinkFinding[] {
    return Array.from(this.found.values(), ({ finding, others }) => ({
      ...finding,
      message:
        finding.message + (others > 0 ? ` The same holds for ${counted(others, 'other member')}.` : ''),
    }));
  }
}
