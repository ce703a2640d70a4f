// Parses <substitution>, the ABI's compression of names, and the <abi-tags> that may follow a name or an abbreviation.

import { CANNOT_DEMANGLE, combine, nameTerm, type PrintedTerm, type Term } from './printing';
import { codeTable, type ItaniumReader } from './reader';

/** A class or template of the standard library that has a fixed <substitution>, such as "Ss" for std::string. */
export interface StdAbbreviation extends PrintedTerm {
  /** The class with all its template arguments, as the name of a constructor or destructor shows it. */
  expandedText?: string;
}

function streamAbbreviation(name: string): StdAbbreviation {
  return {
    ...nameTerm(`std::${name}`, `basic_${name}`),
    expandedText: `std::basic_${name}<char, std::char_traits<char>>`,
  };
}

/** The keys are the letters after "S". */
const STD_ABBREVIATIONS = codeTable<StdAbbreviation>({
  a: nameTerm('std::allocator', 'allocator'),
  b: nameTerm('std::basic_string', 'basic_string'),
  s: {
    ...nameTerm('std::string', 'basic_string'),
    expandedText: 'std::basic_string<char, std::char_traits<char>, std::allocator<char>>',
  },
  i: streamAbbreviation('istream'),
  o: streamAbbreviation('ostream'),
  d: streamAbbreviation('iostream'),
});

/** Reads any number of <abi-tag> ::= B <source-name>, and appends them to `name`. */
export function readAbiTags(reader: ItaniumReader, name: Term): Term {
  if (reader.peek() !== 'B') return name;
  let tags = '';
  while (reader.take('B')) tags += `[abi:${reader.sourceName()}]`;
  return combine([name], ([{ text, baseName }]) => nameTerm(text + tags, baseName));
}

/** <substitution> ::= S [<seq-id>] _ | Sa | Sb | Ss | Si | So | Sd. The callers deal with "St". */
export function readSubstitution(reader: ItaniumReader): Term {
  reader.expect('S');
  const abbreviation = reader.isAtLowerCase() && reader.takeCode(STD_ABBREVIATIONS, 1);
  if (abbreviation) {
    // With tags, an abbreviation is a new component, to which later substitutions can refer.
    return reader.peek() === 'B' ? reader.addSubstitution(readAbiTags(reader, abbreviation)) : abbreviation;
  }
  const term = reader.substitutions[reader.seqId()];
  if (!term) throw CANNOT_DEMANGLE;
  return term;
}
