// Tells an object's C++ standard library from the mangled names of its symbols. Each library puts its types in a
// namespace of its own, so that objects which were built against different ones do not link by accident.
import type { Sequence } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import { quote } from '../../core/base/text';
import type { BuildFact } from '../../core/model/build';
import type { ObjectSymbol } from '../../core/model/object';

type Mark = 'libc++' | 'new string' | 'old string' | 'libstdc++' | 'msvc';

/** What comes before the encoding of an Itanium name: the platform's prefixes, "_Z", and the offsets of a thunk. */
const ITANIUM_START = /^(?:__imp_)?_?_Z(?:T[hv](?:n?\d+_)+|T[VTISHW]|GV)?/;
/** The inline namespaces of libc++: its own two, Android's and Chromium's. */
const LIBCXX = /St(?:3__[12]|6__ndk1|4__Cr)/;
const NEW_STRING = /St7__cxx11|B5cxx11/;
/** The abbreviations for `std::string` and `std::basic_string` directly in `std`, where only the old ABI has them. */
const OLD_STRING = /Ss|SbI/;
/** Names directly in `std` that libc++ has in its inline namespace, and names that only libstdc++ has. */
const LIBSTDCXX =
  /_Z(?:NK?S[oid]|St4c(?:out|err|log)|St3cin|St\d\d__throw_(?!bad_alloc))|St(?:8ios_base|21ios_base_library_init|6vectorI|8_Rb_tree|1\d_Rb_tree_|10_HashtableI|16_Sp_counted_base|6thread|10unique_ptrI)|N9__gnu_cxx/;

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'));
const AFTER_NEW_STRING = anyOf(/@std@@/, LIBCXX, OLD_STRING);
const AFTER_LIBSTDCXX = anyOf(AFTER_NEW_STRING, NEW_STRING);
const ANY_MARK = anyOf(AFTER_LIBSTDCXX, LIBSTDCXX);

/** A token of an Itanium name whose digits are no length: a substitution, parameter, array, literal or constructor. */
const NUMBERED_TOKEN = /S[0-9A-Z]{0,2}_|[TA]\d*_|L[a-z]n?\d+E|C[1-5]|D[0-5]/y;
/** After one of these, digits cannot be told from lengths without the whole grammar. */
const AMBIGUOUS_TOKEN = /[LX.@$]|D[^npisua]|U[lt]|_\d|T[Cc]/y;
const LENGTH = /\d+/y;

function matchAt(pattern: RegExp, text: string, position: number): string | undefined {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0];
}

/** Whether a name has the old string's abbreviation outside its identifiers, in which any letters may occur. */
function hasOldString(name: string, start: number): boolean {
  for (let position = start; position < name.length;) {
    if (name.startsWith('Ss', position) || name.startsWith('SbI', position)) return true;
    const numbered = matchAt(NUMBERED_TOKEN, name, position);
    if (!numbered && matchAt(AMBIGUOUS_TOKEN, name, position)) return false;
    const length = numbered ? undefined : matchAt(LENGTH, name, position);
    position += length ? length.length + Number(length) : (numbered?.length ?? 1);
  }
  return false;
}

function markOf(name: string): Mark | undefined {
  if (name.startsWith('?') || name.startsWith('__imp_?')) {
    if (name.includes('@__1@std@@')) return 'libc++';
    // Other libraries on Windows take the exceptions and the types of `operator new` from Microsoft's runtime.
    return /\?\$\w+@.*@std@@|\?_X\w+@std@@|(?:ios_base|locale|_Lockit)@std@@/.test(name.slice(0, 1024))
      ? 'msvc'
      : undefined;
  }
  const start = ITANIUM_START.exec(name)?.[0].length;
  if (start === undefined) return undefined;
  if (LIBCXX.test(name)) return 'libc++';
  if (OLD_STRING.test(name) && hasOldString(name, start)) return 'old string';
  if (NEW_STRING.test(name)) return 'new string';
  return LIBSTDCXX.test(name) ? 'libstdc++' : undefined;
}

/** Every name with a mark that still matters matches this, so one test passes over most names. */
function candidatesBeside(found: ReadonlyMap<Mark, number>): RegExp {
  if (found.has('new string')) return AFTER_NEW_STRING;
  return found.has('libstdc++') ? AFTER_LIBSTDCXX : ANY_MARK;
}

type Finding = Pick<BuildFact, 'value' | 'text' | 'alsoFits'> & { mark: Mark; shows: string };

function findingFrom(marks: ReadonlyMap<Mark, number>): Finding | undefined {
  const libraries = new Set([...marks.keys()].map((mark) => (mark.endsWith('string') ? 'libstdc++' : mark)));
  if (libraries.size !== 1) return undefined;
  if (marks.has('libc++'))
    return { mark: 'libc++', value: 'libc++', shows: "names something in libc++'s inline namespace" };
  if (marks.has('msvc'))
    return { mark: 'msvc', value: 'msvc', text: "Microsoft's", shows: "names a part of Microsoft's library" };
  const eitherAbi = { value: 'libstdc++', alsoFits: ['libstdc++-old'] };
  if (marks.has('new string') && marks.has('old string')) {
    const shows = 'names the old std::string, and other symbols name the new one';
    return { ...eitherAbi, mark: 'old string', text: 'libstdc++ (both kinds of std::string)', shows };
  }
  if (marks.has('old string')) {
    const shows = 'names the std::string from before C++11, as -D_GLIBCXX_USE_CXX11_ABI=0 selects it';
    return { mark: 'old string', value: 'libstdc++-old', text: 'libstdc++ (old std::string)', shows };
  }
  if (marks.has('new string')) {
    const shows = "has the mark of libstdc++'s C++11 ABI";
    return { mark: 'new string', value: 'libstdc++', text: 'libstdc++ (C++11 std::string)', shows };
  }
  return {
    ...eitherAbi,
    mark: 'libstdc++',
    shows: 'names a part of libstdc++, and none names a std::string',
  };
}

/** `nameAt` may be given where a name costs much less than its whole symbol. */
export async function cxxLibraryFact(
  symbols: Sequence<ObjectSymbol>,
  task: Task,
  nameAt = (position: number): string => symbols.at(position)!.name,
): Promise<BuildFact | undefined> {
  const firstWithMark = new Map<Mark, number>();
  let candidates = ANY_MARK;
  await task.withoutProgress().inRuns(symbols.length, (start, end) => {
    for (let position = start; position < end; position++) {
      const name = nameAt(position);
      const mark = candidates.test(name) ? markOf(name) : undefined;
      if (!mark || firstWithMark.has(mark)) continue;
      firstWithMark.set(mark, position);
      candidates = candidatesBeside(firstWithMark);
    }
  });
  const finding = findingFrom(firstWithMark);
  if (!finding) return undefined;
  const { mark, shows, ...value } = finding;
  const { name, record } = symbols.at(firstWithMark.get(mark)!)!;
  return { key: 'cxxLibrary', ...value, evidence: record, reason: `The symbol ${quote(name)} ${shows}.` };
}
