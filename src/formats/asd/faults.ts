// The faults of ASD tables. They are warnings, since a linker does not read the tables.
import { warning } from '../../core/model/diagnostic';

export const asdFaults = {
  unknownVersion: warning(
    'ASD3509',
    'Unknown version of ASD',
    'A debug table has a version other than 2 and 3, so Libscope passes over it.',
  ),
  cut: warning(
    'ASD3510',
    'Debug table cut short',
    'A table runs past the end of its area, or an item past the end of its table. What comes before it is shown.',
  ),
  invalid: warning(
    'ASD3512',
    'Damaged debug table',
    'An item of a debug table has an impossible length, refers to no type, file or address, or contradicts itself. The rest of the object is not affected.',
  ),
  limit: warning(
    'ASD3513',
    'Debug table past a limit',
    'The debug tables have too many items or lines, or a type is defined through too many others or through itself. What lies within the limit is shown.',
  ),
};
