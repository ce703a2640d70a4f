// Plans the link of a bare list of files. It follows the rules that go with the objects' format, and takes no library
// or entry point that is not named.
import type { LinkPlan, PlannedInput } from '../core/link/plan';
import { EH_FRAME_SECTIONS } from './gnu/default-script';
import { gnuLibrarySearch } from './gnu/search';
import { explainByName } from './hints';
import { runtimeOf } from './runtime';

export interface FileList {
  inputs: PlannedInput[];
  /** The folders in which to look for the inputs that are given by a library's name. */
  folders?: string[];
  /** The symbols that must be defined, by their stored names. */
  required?: string[];
  /** Whether the symbols of the usual C, C++ and Rust runtimes count as defined. */
  assumesRuntime?: boolean;
}

/** Stands in place of an object's name where it is the user who requires a symbol. */
const REQUIRER = '--require';

export function planOfFiles({ inputs, folders = [], required = [], assumesRuntime }: FileList): LinkPlan {
  return {
    inputs,
    search: {
      ...gnuLibrarySearch(folders),
      // The objects' format is not known yet, so the file names of every platform are tried.
      fileNamesOf: (name) =>
        name.startsWith(':')
          ? [name.slice(1)]
          : [`lib${name}.so`, `lib${name}.dylib`, `lib${name}.dll.a`, `${name}.lib`, `lib${name}.a`],
    },
    requests: required.map((name) => ({ name, by: REQUIRER, ifUndefined: 'error' })),
    assignments: [],
    rules: {
      comparesConstraints: 'all',
      frameSections: EH_FRAME_SECTIONS,
      explainUndefined: explainByName,
      runtimeOf,
      assumesRuntime,
    },
    findings: [],
  };
}
