// The build facts in a Sushi library's metadata. Its bitcode gives the others.
import type { BuildFact } from '../../core/model/build';
import { limits } from '../../core/model/limits';
import type { PackedValue } from '../msgpack/value';

const STATED_FACTS = [
  {
    key: 'compiler',
    field: 'compiler_version',
    restates: 'compiler',
    shows: 'names the compiler that wrote the library',
  },
  {
    key: 'requiredCompiler',
    field: 'requires_compiler',
    restates: 'requiresCompiler',
    shows: 'names the versions of the compiler that accept the library',
  },
] as const;

export function slibFacts(metadata: PackedValue): (BuildFact | undefined)[] {
  return STATED_FACTS.map(({ key, field, restates, shows }) => {
    const stored = metadata.get(field);
    const value = stored.textUpTo(limits.memberNameBytes);
    const isCutShort = stored.payloadOffset + stored.length > stored.end;
    if (!value || isCutShort) return undefined;
    return {
      key,
      value,
      text: `Sushi ${value}`,
      evidence: { offset: stored.offset, size: stored.end - stored.offset },
      reason: `The metadata's "${field}" ${shows}.`,
      overridesMembers: true,
      restates,
    };
  });
}
