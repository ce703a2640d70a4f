// Tells which of Microsoft's C runtimes an object was compiled for, from the options that it leaves for the linker.
import type { ByteRange } from '../../core/bytes/source';
import type { BuildFact } from '../../core/model/build';
import { mismatchChecksIn, RUNTIME_OPTIONS } from './constraints';
import { parseDirectives } from './directives';

/** The compiler's option that asks for each default library. */
const LIBRARY_OPTIONS = new Map([
  ['msvcrt', 'MD'],
  ['msvcrtd', 'MDd'],
  ['libcmt', 'MT'],
  ['libcmtd', 'MTd'],
]);

/** `evidence` is where the options are stored. */
export function runtimeFact(options: string, evidence: ByteRange): BuildFact | undefined {
  const fact = (value: string, reason: string): BuildFact => ({
    key: 'crt',
    value,
    text: `/${value}`,
    evidence,
    reason,
  });
  const checked = mismatchChecksIn(options).find(({ key }) => key === 'RuntimeLibrary')?.value;
  const checkedOption = RUNTIME_OPTIONS.get(checked ?? '');
  if (checkedOption)
    return fact(checkedOption, `The linker is told to refuse any other RuntimeLibrary than ${checked}.`);
  const named = parseDirectives(options).libraries.map((name) => name.toLowerCase().replace(/\.lib$/, ''));
  const [runtime, ...others] = new Set(named.filter((name) => LIBRARY_OPTIONS.has(name)));
  if (runtime === undefined || others.length > 0) return undefined;
  return fact(LIBRARY_OPTIONS.get(runtime)!, `The object names ${runtime}.lib as a default library.`);
}
