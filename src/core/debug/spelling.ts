// Spells a function, a variable or a type as its own language does.
//
// This folder turns the model of debug information into what people read:
// - `c-spelling.ts` and `rust-spelling.ts` spell, with the help of `spelled-text.ts` and `type-names.ts`.
// - `layout.ts` lays out a record, and `type-chain.ts` finds sizes.
// - `catalogue.ts` lists the types of a whole library. `type-collector.ts` gathers them, `description.ts` copies each
//   out of its object, `fingerprint.ts` tells repeats, and `type-text.ts` prints one.
// - `conflicts.ts` decides which namesakes are one type defined in two ways, from `differences.ts` and `sharing.ts`,
//   and `faults.ts` words the warning.
// - `declarations.ts` finds the declarations of symbols, and `notes.ts` gathers what could not be read.
// - `text-allowance.ts` bounds the text that is kept of one file.
import type { Definition } from '../model/debug-info';
import type { DebugType } from '../model/debug-types';
import type { SourceLanguage } from '../model/source-position';
import { CSpeller } from './c-spelling';
import { RustSpeller } from './rust-spelling';
import type { Spelling } from './spelled-text';

export type { Mention, Spelling } from './spelled-text';

/** A language that has no speller of its own is spelled as C. */
function spellerFor(language: SourceLanguage): CSpeller | RustSpeller {
  return language === 'Rust' ? new RustSpeller() : new CSpeller(language === 'C++');
}

/** Gives the bare name if the compiler recorded no types. */
export function spellDefinition(definition: Definition): Spelling {
  return spellerFor(definition.language).definition(definition);
}

/** Spells a type alone or, with `name`, as the declaration of that name. Undefined stands for `void`. */
export function spellType(type: DebugType | undefined, language: SourceLanguage, name?: string): Spelling {
  return spellerFor(language).type(type, name);
}
