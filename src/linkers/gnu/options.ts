// Splits the command line of GNU ld, gold, lld or mold into options and files, and sorts out the options that have no
// bearing on whether the link succeeds.
import { quote } from '../../core/base/text';
import { anyNameOf } from '../../core/model/toolchain';
import { CannotTell, Rejected } from '../host';
import type { GnuLinkerName } from './linker';

/** An option under its long name and without its dashes, or a file, which has no name. */
export interface Argument {
  name?: string;
  value: string;
}

/** The one-letter options that have a long name, or that take a value. */
const SHORT_OPTIONS: Record<string, string> = {
  '(': 'start-group',
  ')': 'end-group',
  E: 'export-dynamic',
  i: 'relocatable',
  r: 'relocatable',
};
const SHORT_OPTIONS_WITH_VALUE: Record<string, string> = {
  e: 'entry',
  G: 'gpsize',
  h: 'soname',
  I: 'dynamic-linker',
  l: 'library',
  L: 'library-path',
  m: 'm',
  o: 'output',
  O: 'O',
  R: 'just-symbols',
  T: 'script',
  u: 'undefined',
  y: 'trace-symbol',
  z: 'z',
};

const MODELLED_FLAGS = anyNameOf(String.raw`
  (start|end)-group (push|pop)-state (no-)?(whole-archive|as-needed|gc-sections|export-dynamic|fatal-warnings|check-sections|relax|pie)
  B(static|dynamic|shareable|symbolic(-functions)?|no-symbolic) static d[ny] (non|call)_shared shared dll pic-executable relocatable Ur nostdlib
  no-undefined (no-)?(allow-shlib-undefined|allow-multiple-definition|undefined-version|copy-dt-needed-entries|add-needed|warn-backrefs)
  (warn|error)-unresolved-symbols no-warn-mismatch gc-keep-exported export-all-symbols exclude-all-symbols (en|dis)able-(auto-import|stdcall-fixup)`);
const MODELLED_WITH_VALUE = anyNameOf(String.raw`
  entry library library-path m output just-symbols script default-script dT undefined require-defined z defsym wrap sysroot rpath rpath-link plugin
  version-script dynamic-list export-dynamic-symbol(-list)? exclude-libs unresolved-symbols orphan-handling subsystem icf
  T(text|data|bss) section-start`);

const HARMLESS_FLAGS = anyNameOf(String.raw`
  [gMnNqsStvVxX] d[cp]? Qy E[BL] build-id (no-)?(eh-frame-hdr|demangle|keep-memory|print-gc-sections|omagic|rosegment|color-diagnostics|threads|dynamic-linker)
  strip-(all|debug) discard-(all|locals|none) emit-relocs nmagic print-(map|memory-usage|icf-sections) cref trace verbose stats sort-common unique
  (no-)?warn-(common|once|section-align|rwx-segments|execstack|shared-textrel|textrel|search-mismatch|symbol-ordering) (en|dis)able-new-dtags
  reduce-memory-overheads traditional-format default-symver gdb-index (no-)?(apply-dynamic-relocs|call-graph-profile-sort|use-android-relr-tags|ld-generated-unwind-info)
  (no-)?fix-(cortex-a8|cortex-a53-\d+|v4bx|arm1176) be8 pic-veneer use-blx target1-(abs|rel) no-(wchar|enum)-size-warning (no-)?merge-exidx-entries
  (lto|thinlto)-[\w-]+ (no-)?(fat-lto-objects|relax-gp)
  (disable-|no-)?(dynamicbase|nxcompat|high-entropy-va|large-address-aware|tsaware|insert-timestamp|seh) (en|dis)able-(auto-image-base|runtime-pseudo-reloc(-v2)?|reloc-section|long-section-names)
  kill-at add-stdcall-alias`);
const HARMLESS_WITH_VALUE = anyNameOf(String.raw`
  O gpsize soname dynamic-linker trace-symbol hash-style hash-size Map plugin-opt sort-section compress-debug-sections dependency-file package-metadata
  init fini target2 T(text|rodata|ldata)-segment image-base pack-dyn-relocs error-limit thread-count mllvm symbol-ordering-file flavor
  out-implib output-def pdb stack heap (file|section)-alignment (major|minor)-(image|os|subsystem)-version exclude-symbols`);

/** The options that only other linkers have, where the linker in use is sure to stop at them. */
const FOREIGN_OPTIONS: Partial<Record<GnuLinkerName, RegExp>> = {
  'GNU ld':
    /^(icf|gdb-index|color-diagnostics|pack-dyn-relocs|(no-)?warn-backrefs|error-limit|(lto|thinlto)-.*|mllvm|threads)$/,
  lld: /^(copy-dt-needed-entries|require-defined|gc-keep-exported|hash-size|traditional-format|reduce-memory-overheads)$/,
};
/** The options that some releases of a linker have, and others do not. */
const DOUBTFUL_OPTIONS: Record<GnuLinkerName, RegExp> = {
  'GNU ld':
    /^((no-)?(rosegment|call-graph-profile-sort|fat-lto-objects|threads)|print-icf-sections|symbol-ordering-file)$/,
  lld: /^((no-)?warn-(rwx-segments|section-align|textrel|search-mismatch)|default-symver|no-(wchar|enum)-size-warning|no-threads|Ttext-segment)$/,
  gold: /^((no-)?warn-(rwx-segments|once|section-align|textrel|backrefs)|sort-section|print-memory-usage|unique|color-diagnostics|image-base|(lto|thinlto)-.*|require-defined|gc-keep-exported|pack-dyn-relocs)$/,
  mold: /^([dgnt]|nmagic|cref|discard-none|(no-)?warn-(rwx-segments|section-align|search-mismatch|mismatch|backrefs)|print-memory-usage|(no-)?check-sections|orphan-handling|unique|Ttext-segment|copy-dt-needed-entries|gc-keep-exported)$/,
};
/** People carry these over from Apple's linker. GNU ld and lld stop at them. */
const APPLE_OPTIONS = /^-(dead_strip|all_load|force_load|framework|install_name|search_paths_first)$/;

function takesValue(name: string): boolean {
  return MODELLED_WITH_VALUE.test(name) || HARMLESS_WITH_VALUE.test(name);
}

/** A long option may have one dash, so an argument is first tried as one, and then as a letter with its value. */
function readOption(text: string, nextValue: () => string): Required<Argument> | undefined {
  const [, dashes, name, value] = /^(--?)([^=]*)(?:=(.*))?$/s.exec(text)!;
  if (takesValue(name!)) return { name: name!, value: value ?? nextValue() };
  if (MODELLED_FLAGS.test(name!) || HARMLESS_FLAGS.test(name!)) return { name: name!, value: value ?? '' };
  if (dashes === '--') return undefined;
  if (Object.hasOwn(SHORT_OPTIONS, name!)) return { name: SHORT_OPTIONS[name!]!, value: '' };
  const longName = SHORT_OPTIONS_WITH_VALUE[text[1]!];
  // "-export-foo" is more likely an unknown long option than the entry point "xport-foo".
  const looksLong = /^[ehmuy][a-z]+[-=]/.test(text.slice(1));
  return longName && !looksLong ? { name: longName, value: text.slice(2) || nextValue() } : undefined;
}

/** Gives the files, and the options that Libscope models. */
export function readArguments(args: string[], linker: GnuLinkerName): Argument[] {
  const found: Argument[] = [];
  for (let position = 0; position < args.length; position++) {
    const text = args[position]!;
    if (!text.startsWith('-')) {
      found.push({ value: text });
      continue;
    }
    if (APPLE_OPTIONS.test(text))
      throw new Rejected(`${text} is an option of Apple's linker, which ${linker} does not have.`);
    const option = readOption(text, () => {
      if (++position === args.length)
        throw new Rejected(`The linker's option ${quote(text)} lacks its value.`);
      return args[position]!;
    });
    if (!option) throw new CannotTell(`Libscope does not model the linker's option ${quote(text)}.`);
    if (FOREIGN_OPTIONS[linker]?.test(option.name))
      throw new Rejected(
        `${linker} does not have the option ${quote(text)}. Remove it, or choose its linker with -fuse-ld.`,
      );
    if (DOUBTFUL_OPTIONS[linker].test(option.name))
      throw new CannotTell(`Whether ${linker} takes the option ${quote(text)} depends on its release.`);
    if (MODELLED_FLAGS.test(option.name) || MODELLED_WITH_VALUE.test(option.name)) found.push(option);
  }
  return found;
}
