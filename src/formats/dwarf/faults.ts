// The faults of DWARF debug information. They are warnings, since a linker does not read it.
import { warning } from '../../core/model/diagnostic';

export const dwarfFaults = {
  unknownVersion: warning(
    'DWF3509',
    'Unknown version of DWARF',
    'A unit or a line table has a version other than 2 to 5, so Libscope passes over it.',
  ),
  cut: warning(
    'DWF3510',
    'Debug information cut short',
    'A unit, an entry or a table runs past the end of its section. What comes before it is shown.',
  ),
  invalid: warning(
    'DWF3512',
    'Damaged debug information',
    'A debug section cannot be decompressed, or has a code, a form or a reference that leads nowhere. The rest of the object is not affected.',
  ),
  limit: warning(
    'DWF3513',
    'Debug information past a limit',
    'A debug section is too large, or its entries nest too deeply or are too many. What lies within the limit is shown.',
  ),
};
