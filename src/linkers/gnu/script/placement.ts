// Finds the statement of a linker script that takes an input section. The first one that matches does.
import { memberNameOf, type LinkObject } from '../../../core/link/types';
import { wildcardMatcher } from '../../wildcards';
import { DISCARD, type InputSectionDescription, type LinkerScript, type OutputSection } from './syntax';

type FileTest = (owner: LinkObject) => boolean;

export interface Placement {
  output: OutputSection;
  description: InputSectionDescription;
}

interface Candidate extends Placement {
  takesSection(name: string): boolean;
  takesFile: FileTest;
}

/** A pattern is held against an object's path, or against both a member's name and its archive's path. */
function fileTestOf(pattern: string): FileTest {
  const [, archivePattern, memberPattern] = /^(?![a-z]:[/\\])(.*?):(.*)$/is.exec(pattern) ?? [];
  if (archivePattern === undefined) {
    const matches = wildcardMatcher(pattern);
    return (owner) => matches(owner.input) || matches(memberNameOf(owner));
  }
  const matchesArchive = wildcardMatcher(archivePattern);
  const matchesMember = wildcardMatcher(memberPattern || '*');
  return (owner) =>
    matchesMember(memberNameOf(owner)) &&
    matchesArchive(owner.displayName === owner.input ? '' : owner.input);
}

function candidatesOf(output: OutputSection, description: InputSectionDescription): Candidate[] {
  const isIncluded = fileTestOf(description.filePattern);
  return description.sectionPatterns.map(({ pattern, excludedFiles }) => {
    const exclusions = [...description.excludedFiles, ...excludedFiles].map(fileTestOf);
    return {
      output,
      description,
      takesSection: wildcardMatcher(pattern),
      takesFile: (owner) => isIncluded(owner) && !exclusions.some((isExcluded) => isExcluded(owner)),
    };
  });
}

export class SectionPlacements {
  private readonly candidates: Candidate[];
  private readonly bySectionName = new Map<string, Candidate[]>();

  constructor({ outputSections }: LinkerScript) {
    this.candidates = outputSections.flatMap((output) =>
      output.statements.flatMap((statement) =>
        statement.kind === 'input sections' ? candidatesOf(output, statement) : [],
      ),
    );
  }

  /** Gives undefined for an orphan section, which the linker places by itself. */
  of(owner: LinkObject, sectionName: string): Placement | undefined {
    return this.candidatesFor(sectionName).find(({ takesFile }) => takesFile(owner));
  }

  isDiscarded(owner: LinkObject, sectionName: string): boolean {
    return this.of(owner, sectionName)?.output.name === DISCARD;
  }

  /** Any KEEP that matches counts, even if an earlier statement places the section. */
  isKept(owner: LinkObject, sectionName: string): boolean {
    return this.candidatesFor(sectionName).some(
      ({ description, takesFile }) => description.isKept && takesFile(owner),
    );
  }

  private candidatesFor(sectionName: string): Candidate[] {
    let found = this.bySectionName.get(sectionName);
    if (!found) {
      found = this.candidates.filter((candidate) => candidate.takesSection(sectionName));
      this.bySectionName.set(sectionName, found);
    }
    return found;
  }
}
