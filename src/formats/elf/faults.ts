import { error } from '../../core/model/diagnostic';

export const faults = {
  cut: error(
    'ELF3510',
    'Header or section table cut short',
    'The file ends inside the ELF header or the section header table.',
  ),
  dataCut: error('ELF3511', 'Section cut short', 'The file ends before the end of a section.'),
  invalid: error(
    'ELF3512',
    'Invalid header or table',
    'The class, byte order or a record size is impossible, or a name or link points at nothing.',
  ),
};
