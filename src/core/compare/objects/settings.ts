// Judges how the objects that differ were built: their target, and the build facts that a link or a call depends on.
import { items } from '../../base/sequence';
import type { NestedFile } from '../../decode/nested-files';
import { factText } from '../../facts/tally';
import { accepts, architectureText, type Architecture } from '../../model/architecture';
import { BUILD_FACT_LABELS, type BuildFact, type BuildFactKey } from '../../model/build';
import { objectOf } from '../../model/contents';
import type { ObjectFile } from '../../model/object';
import { PROCESSORS } from '../../model/processor';
import type { Relocation } from '../../model/relocation';
import { mapVersions, type ChangedVersion, type Side, type Versions } from '../change';
import { dynamicInterfaceOf } from '../damage';
import { inMember, type Survey } from '../survey';

const MUST_AGREE = 'A program and its libraries must agree in this.';
/** Why a new value of each fact breaks the users of the old one. */
const CONSEQUENCES: Partial<Record<BuildFactKey, string>> = {
  floatAbi: MUST_AGREE,
  callingStandard: MUST_AGREE,
  crt: MUST_AGREE,
  cxxLibrary: MUST_AGREE,
};
/** These facts change nothing that a linker takes from an object. */
const INCIDENTAL: Partial<Record<BuildFactKey, { subject: string; remedy: string }>> = {
  compiler: {
    subject: "the compiler's signature",
    remedy: 'Build both with the same release of the compiler.',
  },
  debugInfo: {
    subject: 'debug information',
    remedy: 'Build both with the same option for debug information.',
  },
};

/** One value of a setting, and the first object that has it. */
interface Setting {
  label: string;
  text: string;
  path: NestedFile['path'];
  /** Whether this value is as good as the `old` one. */
  fits(old: Setting): boolean;
  /** Gives the reason if this value breaks the users of the `old` one. */
  breaks(old: Setting): string | undefined;
  fact?: BuildFact;
  target?: { architecture: Architecture; objectFormat: string };
}

function isLaterVersion(version: string, other: string): boolean {
  const [a, b] = [version, other].map((text) => (text.match(/\d+/g) ?? []).map(Number)) as [
    number[],
    number[],
  ];
  const first = a.findIndex((number, index) => number !== (b[index] ?? 0));
  return first >= 0 && a[first]! > (b[first] ?? 0);
}

function factSetting(fact: BuildFact, object: ObjectFile, path: Setting['path']): Setting {
  const { key, value, alsoFits = [] } = fact;
  const needsCompiler = key === 'lto' && object.linkTimeCode?.()?.hasMachineCode === false;
  return {
    label: BUILD_FACT_LABELS[key],
    text: factText(fact),
    path,
    fact,
    fits: ({ fact: old }) =>
      old!.value === value ||
      alsoFits.includes(String(old!.value)) ||
      old!.alsoFits?.includes(String(value)) === true,
    breaks({ fact: old }): string | undefined {
      if (needsCompiler)
        return 'It has no machine code, so only a linker that works with its compiler can use it.';
      if (key === 'minimumOs' && isLaterVersion(String(value), String(old!.value)))
        return 'A program for the older system may no longer run there.';
      return CONSEQUENCES[key];
    },
  };
}

function targetSetting(
  { architecture, toolchain: { objectFormat } }: ObjectFile,
  path: Setting['path'],
): Setting {
  return {
    label: 'Target',
    text: `${architectureText(architecture)} (${objectFormat})`,
    path,
    target: { architecture, objectFormat },
    fits: ({ target: old }) => old!.objectFormat === objectFormat && accepts(old!.architecture, architecture),
    breaks: () => MUST_AGREE,
  };
}

function* relocationsIn({ sections }: ObjectFile): Generator<Relocation> {
  for (const section of items(sections)) if (section.memorySize > 0) yield* items(section.relocations);
}

/**
 * Code for a position-independent program fits a shared library too until it first uses a global variable, so losing
 * that by chance is no change of setting. It is one if an address is now fixed, or if the same symbol was reached
 * through the global offset table before.
 */
function isNewCodeModel({ before, after }: Versions<ObjectFile>): boolean {
  const targetName = ({ symbols }: ObjectFile, { target }: Relocation): string | undefined =>
    target?.kind === 'symbol' ? symbols.at(target.index)?.name : undefined;
  const reachedFreely = new Set<string | undefined>();
  for (const relocation of relocationsIn(before))
    if (!relocation.demand && (relocation.kind === 'got' || relocation.kind === 'thread-local'))
      reachedFreely.add(targetName(before, relocation) ?? '');
  for (const relocation of relocationsIn(after)) {
    const { demand } = relocation;
    if (demand === 'fixed address' || (demand && reachedFreely.has(targetName(after, relocation))))
      return true;
  }
  return false;
}

export class SettingComparison {
  /** The distinct values of each setting, by its label and then by their text. */
  private readonly values: Versions<Map<string, Map<string, Setting>>> = {
    before: new Map(),
    after: new Map(),
  };
  /** Whether the object that was last added to each side is position-independent. */
  private readonly isIndependent: Partial<Versions<BuildFact['value']>> = {};
  private lostIndependence?: { path: Setting['path']; breaking: boolean };

  constructor(private readonly survey: Survey) {}

  async add(side: Side, { library, path }: NestedFile): Promise<void> {
    const object = objectOf(library)!;
    const facts = new Map<BuildFactKey, BuildFact>();
    for (const fact of (await library.buildFacts?.(this.survey.task)) ?? [])
      if (fact && !facts.has(fact.key)) facts.set(fact.key, fact);
    this.isIndependent[side] = facts.get('positionIndependent')?.value;
    facts.delete('positionIndependent');
    const settings = Array.from(facts.values(), (fact) => factSetting(fact, object, path));
    if (object.architecture.processor !== PROCESSORS.any) settings.push(targetSetting(object, path));
    const labels = new Set(settings.map(({ label }) => label.toLowerCase()));
    const soname = (await dynamicInterfaceOf({ library, path }, this.survey))?.soname;
    const constraints = [
      ...((await object.linkConstraints?.()) ?? []).filter(
        ({ subject }) => !labels.has(subject.toLowerCase()),
      ),
      ...(soname === undefined ? [] : [{ subject: 'Name of the shared library', value: soname }]),
    ];
    for (const { subject: label, value: text } of constraints)
      settings.push({ label, text, path, fits: (old) => old.text === text, breaks: () => MUST_AGREE });
    for (const setting of settings) {
      const byText = this.values[side].get(setting.label) ?? new Map<string, Setting>();
      if (!byText.has(setting.text)) this.values[side].set(setting.label, byText.set(setting.text, setting));
    }
  }

  /** Is called after `add` for the two versions of one object. */
  addPair(files: Versions<NestedFile>): void {
    const { before, after } = this.isIndependent;
    if (before !== true || after !== false || this.lostIndependence?.breaking) return;
    const breaking = isNewCodeModel(mapVersions(files, ({ library }) => objectOf(library)!));
    this.lostIndependence = { path: files.after.path, breaking };
  }

  async finish(unchangedObjects: () => AsyncIterable<NestedFile>): Promise<void> {
    const { survey, values } = this;
    // Objects that were only added are held against one that the library had already.
    if (values.before.size === 0 && values.after.size > 0)
      for await (const file of unchangedObjects()) {
        await this.add('before', file);
        break;
      }
    for (const [label, settings] of values.after) {
      const old = [...(values.before.get(label)?.values() ?? [])];
      const novel = [...settings.values()].find((setting) => !old.some((other) => setting.fits(other)));
      if (novel && old.length > 0) this.report({ before: old[0]!, after: novel });
    }
    if (!this.lostIndependence) return;
    const { breaking } = this.lostIndependence;
    const cause = breaking ? 'It was compiled with another option' : 'It now uses a global variable directly';
    survey.changes.push({
      change: 'changed',
      kind: 'build fact',
      name: BUILD_FACT_LABELS.positionIndependent,
      breaking,
      message: `The code${inMember(this.lostIndependence)} could go into a shared library, and no longer can. ${cause}; compile it with -fPIC if it must.`,
    });
  }

  private report({ before, after }: Versions<Setting>): void {
    const difference = `It was ${before.text}, and is now ${after.text}${inMember(after)}.`;
    const incidental = after.fact && INCIDENTAL[after.fact.key];
    if (incidental) return this.survey.addIncidental({ ...incidental, example: difference });
    const consequence = after.breaks(before);
    const versionOf = ({ label, text, path }: Setting): ChangedVersion => ({
      lines: [`${label}: ${text}`],
      path,
    });
    this.survey.changes.push({
      change: 'changed',
      kind: 'build fact',
      name: after.label,
      breaking: consequence !== undefined,
      message: consequence === undefined ? difference : `${difference} ${consequence}`,
      before: versionOf(before),
      after: versionOf(after),
    });
  }
}
