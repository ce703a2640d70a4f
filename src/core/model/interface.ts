// What a module offers to its users, in terms that are the same for every language. A format describes its
// declarations and what each sort of change means for a user, and `core/compare/declarations` finds the changes.
import type { Sequence } from '../base/sequence';

/** What a change means for the users of a library. */
export interface Consequence {
  breaking: boolean;
  /** A sentence on why the change breaks, or why it does not. */
  reason?: string;
}

/** One fact about a declaration, such as its result. */
export interface Aspect {
  /** A noun without an article. The two versions of an aspect have the same subject. */
  subject: string;
  /** How a sentence calls the aspect, where the subject is a label that would not fit into one. */
  noun?: string;
  value: string;
  /** Present where one value has several spellings. It is the same for all of them. */
  canonical?: string;
  /** Whether the value is too long for a sentence, as the body of a function is. */
  isLong?: boolean;
  /** Whether the value follows from others, so that it is worth a mention only when nothing else changed. */
  isDerived?: boolean;
  /** The new version's rule decides. A function receives the old version's `canonical` or `value`. */
  whenChanged: Consequence | ((before: string) => Consequence);
}

/** A declaration, or a part of one such as a parameter, field or method. */
export interface Described {
  name: string;
  aspects: Aspect[];
  lists?: PartList[];
}

export interface PartRules {
  /** A singular noun for one part, such as "field". */
  noun: string;
  /** How users refer to a part. */
  knownBy: 'name' | 'position';
  whenAdded: Consequence;
  whenRemoved: Consequence;
  /** Both are absent where the order means nothing. A part with a new name then counts as another part. */
  whenMoved?: Consequence;
  whenRenamed?: Consequence;
}

export interface PartList {
  rules: PartRules;
  parts: Described[];
}

export interface Declaration extends Described {
  /** The `kind` of the declaration's symbol. */
  kind: string;
  /** The `signature` of the declaration's symbol. */
  signature: string;
  /** Declarations of different kinds are versions of each other if they share their name and this. */
  namespace: string;
  /** Tells apart the declarations of one name, for example by the types of their parameters. */
  overload?: string;
  /** Whether users can refer to it. No change to any other declaration breaks them. */
  isPublic: boolean;
  whenAdded?: Consequence;
  whenRemoved: Consequence;
  /** Types are what other declarations mention, and values are the functions and variables that reach them. */
  role?: 'type' | 'value';
  /** The names of the types that it mentions. Other words among them do no harm. */
  mentions?: string[];
}

export interface ModuleInterface {
  /** The facts about the whole library. A subject is the label of the library's property, where it has one. */
  properties: Aspect[];
  declarations: Sequence<Declaration>;
  /** False if damage may hide some of the declarations or properties. */
  isComplete: boolean;
  /** True if the file may have declarations, but does not say which. */
  listsNoDeclarations?: boolean;
  /** Whether a declaration hides later ones of the same name and overload. */
  firstDeclarationWins?: boolean;
  /** Judges the loss of a declaration that the old version had, where this version knows better than `whenRemoved`. */
  whenMissing?: (declaration: Declaration) => Consequence | undefined;
  /** Sentences on what the file does not record. */
  notes: string[];
}

export function breaks(reason: string): Consequence {
  return { breaking: true, reason };
}

export function harmless(reason?: string): Consequence {
  return { breaking: false, reason };
}

export const NOT_JUDGED: Consequence = harmless('Libscope cannot tell what that means for users.');
