// Describes the facts about a whole Sushi library, some of which decide whether a compiler accepts it.
import { hex } from '../../../core/base/text';
import { breaks, harmless, NOT_JUDGED, type Aspect, type Consequence } from '../../../core/model/interface';
import type { PackedValue } from '../../msgpack/value';
import { featuresOf, KINDS, type SlibHeader } from '../header';
import { otherKeys } from './other-keys';

const DECLARATION_KEYS =
  'public_functions public_constants public_variables structs enums templates foreign_extensions conversions reexports dependencies not_exported'.split(
    ' ',
  );
const TEMPLATE_KEYS =
  'version generic_functions generic_structs generic_enums perks perk_impls generic_perk_impls extensions generic_extensions private_functions constants private_types'.split(
    ' ',
  );

/** The compilers of earlier containers take the name from the file, and never look at the one inside it. */
const FIRST_VERSION_WITH_IDENTITY = 4;

/** The compiler releases that a requirement admits, as numbers that sort as the releases do. `end` is not admitted. */
function admittedReleases(requirement: string): { start: number; end: number } | undefined {
  if (requirement === '') return { start: 0, end: Infinity };
  const match = /^(~|>=) ?(\d{1,4})\.(\d{1,4})(?:\.(\d{1,4}))?$/.exec(requirement);
  if (!match) return undefined;
  const minorStart = Number(match[2]) * 1e8 + Number(match[3]) * 1e4;
  return { start: minorStart + Number(match[4] ?? 0), end: match[1] === '~' ? minorStart + 1e4 : Infinity };
}

function requirementAspect(requirement: string): Aspect {
  function whenChanged(before: string): Consequence {
    const oldRange = admittedReleases(before);
    const newRange = admittedReleases(requirement);
    if (
      requirement === '' ||
      (oldRange && newRange && newRange.start <= oldRange.start && newRange.end >= oldRange.end)
    )
      return harmless('Every compiler that was admitted still is.');
    return breaks('A compiler that only the old version admits refuses the new one with CE3503.');
  }
  return {
    subject: 'Requires compiler',
    noun: 'required compiler',
    value: requirement || 'any',
    canonical: requirement,
    whenChanged,
  };
}

/** `isWhole` tells whether a value was read to its end. */
export function libraryProperties(
  header: SlibHeader,
  metadata: PackedValue,
  isWhole: (value: PackedValue) => boolean,
): Aspect[] {
  const { version } = header;
  const hasBitcode = featuresOf(version).hasBitcode && metadata.get('kind').text !== 'source';
  const fromSource = harmless('The library is now compiled from its source, on any platform.');
  const stated: [key: string, subject: string, whenChanged: Aspect['whenChanged']][] = [
    [
      'library_name',
      'Name',
      version >= FIRST_VERSION_WITH_IDENTITY
        ? breaks('Programs and other libraries import it by the old name.')
        : harmless(
            'Programs import the library by the name of its file, so that is the name that must stay.',
          ),
    ],
    ['library_version', 'Library version', harmless()],
    [
      'kind',
      'Kind',
      (before) => {
        if (!hasBitcode) return fromSource;
        return before === 'source'
          ? breaks('The library now works on one platform only.')
          : harmless('Both kinds bring bitcode.');
      },
    ],
    [
      'platform',
      'Platform',
      hasBitcode
        ? breaks('The compiler refuses bitcode for another platform with CE3504.')
        : harmless('A source library works on any platform.'),
    ],
    ['compiler_version', 'Compiler', harmless()],
    [
      'sushi_lib_version',
      'Protocol',
      harmless('The container version and the required compiler decide who can read it.'),
    ],
  ];
  const properties: Aspect[] = [
    {
      subject: 'Container version',
      value: String(version),
      whenChanged: breaks(
        'Each compiler reads only one container version, and refuses any other with CE3509.',
      ),
    },
  ];
  for (const [key, subject, whenChanged] of stated) {
    const value = metadata.get(key);
    if (value.text !== undefined && isWhole(value))
      properties.push({ subject, value: value.text, whenChanged });
  }
  if (!isWhole(metadata)) return properties;
  const coveredKeys = [
    ...stated.map(([key]) => key),
    ...DECLARATION_KEYS,
    'requires_compiler',
    'compiled_at',
  ];
  return [
    ...properties,
    requirementAspect(metadata.get('requires_compiler').text ?? ''),
    ...schemaAspect(metadata.get('templates').get('version'), version >= 5 && hasBitcode),
    reservedFieldsAspect(header),
    ...otherKeys(metadata, coveredKeys),
    ...otherKeys(metadata.get('templates'), TEMPLATE_KEYS, 'templates.'),
  ];
}

function schemaAspect(schema: PackedValue, isEnforced: boolean): Aspect[] {
  if (schema.type !== 'number') return [];
  const whenChanged = isEnforced
    ? breaks('The compiler refuses bitcode that comes with another schema.')
    : harmless('The compiler does not check it.');
  return [{ subject: 'Templates schema', value: schema.scalarText, whenChanged }];
}

function reservedFieldsAspect({ flags, kind, spares }: SlibHeader): Aspect {
  const fields = [
    ...(kind === undefined ? [] : [`kind ${KINDS[kind] ?? kind}`]),
    ...(flags ? [`flags ${hex(flags)}`] : []),
    ...spares.flatMap(({ offset, value }) => (value ? `${hex(value)} at ${hex(offset)}` : [])),
  ];
  // The header's kind repeats that of the metadata, which is the one that the compiler reads.
  return { subject: 'Header', value: fields.join(', ') || 'plain', isDerived: true, whenChanged: NOT_JUDGED };
}
