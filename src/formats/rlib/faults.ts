import { error, warning } from '../../core/model/diagnostic';

export const faults = {
  wrongMagic: error(
    'RLB3508',
    'Wrong magic',
    'The file does not start like an ar archive or, for a manifest, with FE EF "RM".',
  ),
  version: error(
    'RLB3509',
    'Unsupported manifest version',
    'The manifest version is not 1.0, the only one defined.',
  ),
  cut: error(
    'RLB3510',
    'Header or table cut short',
    'The file ends inside a member header, the symbol index, the long-name table or a manifest structure.',
  ),
  dataCut: error(
    'RLB3511',
    'Member cut short',
    'The file ends inside a member, or before a member that the symbol index refers to.',
  ),
  invalid: error(
    'RLB3512',
    'Invalid header or manifest',
    'A member header has a wrong size, name or end mark, or a manifest has an unknown order mark, a bad reference or a required entry that no specification defines.',
  ),
  index: warning(
    'RLB3600',
    'Unusable symbol index',
    'The symbol index cannot be decoded or points between members. The members are unharmed; rebuild the index with ranlib.',
  ),
  contents: warning(
    'RLB3601',
    'Content bits contradict the members',
    'The manifest claims a kind of member that the archive lacks, or leaves out one that it has.',
  ),
  manifestValue: warning(
    'RLB3602',
    'Unexpected manifest value',
    'A manifest field holds a reserved value, or a structure is not aligned as specified.',
  ),
  draft: warning(
    'RLB3603',
    'Unreadable part of a draft manifest',
    "The draft specification leaves the header's offsets unexplained, and today's rules fail on what they point at.",
  ),
};
