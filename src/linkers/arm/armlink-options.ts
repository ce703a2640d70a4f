// The options of armlink in ARM's Software Development Toolkit 2.51, and the combinations of them that it refuses.
import { quote } from '../../core/base/text';
import { CannotTell, Rejected } from '../host';
import { AreaSelector } from './areas';
import type { ImageFormat, Layout } from './layout';
import { numberIn, type ArmOptions, type OptionName, type OptionSyntax } from './options';

export const ARMLINK_SYNTAX: OptionSyntax = {
  flags: {
    aif: 'aif',
    aof: 'aof',
    bin: 'bin',
    elf: 'elf',
    rmf: 'rmf',
    reloc: 'r rel reloc relocatable',
    split: 'split',
    remove: 'remove',
    noremove: 'noremove nounused nounusedareas nounusedremoval',
    debug: 'd debug !nod !nodeb !nodebug',
    dupok: 'dupok !nodupok',
    scanlib: 'scan scanlib !noscan !noscanlib',
    harmless:
      'c case nocase dde echo noecho map nomap x xref noxref symb nosymb zeropad noz nozero nozeros nozeropad nosortbyname v[erbose]',
    'not modelled':
      'scatter scf scov ov overlay ovf ihf shl shf reent reentrant e edit config dbug dsuppress noautoplace xreffrom xrefto f l h[elp] vsn',
  },
  withValue: {
    output: 'o output image',
    via: 'via',
    entry: 'en entry',
    first: 'first',
    last: 'last',
    'ro-base': 'b base ro ro-base',
    'rw-base': 'data rw rw-base',
    workspace: 'w[orkspace]',
    libpath: 'libpath',
    match: 'match',
    unresolved: 'u unresolved',
    info: 'info',
    list: 'list',
    errors: 'errors',
    symbols: 's sym symbols symbolsx',
  },
};

const FORMAT_OPTIONS: OptionName[] = ['aif', 'aof', 'bin', 'elf', 'rmf', 'reloc', 'split'];
const ELF: ImageFormat = { defaultBase: 0x8000, headerSize: 0, entryPoint: 'expected' };
const AIF: ImageFormat = { defaultBase: 0x8000, headerSize: 0x80, entryPoint: 'required' };
const BINARY: ImageFormat = { defaultBase: 0, headerSize: 0, entryPoint: 'optional' };
/** By the format options that are on, in the order of `FORMAT_OPTIONS`. */
const FORMATS = new Map<string, ImageFormat>([
  ['', ELF],
  ['-elf', ELF],
  ['-aif', AIF],
  ['-reloc', AIF],
  ['-aif -reloc', AIF],
  ['-bin', BINARY],
  ['-bin -split', BINARY],
  ['-aif -bin', { ...BINARY, entryPoint: 'expected' }],
  ['-rmf', { ...BINARY, entryPoint: 'required' }],
  ['-aof', { ...BINARY, isPartial: true }],
]);

const ONLY_ONCE: OptionName[] = [
  'output',
  'entry',
  'first',
  'last',
  'ro-base',
  'rw-base',
  'unresolved',
  'list',
  'errors',
  'workspace',
];
const INFO_TOPIC = /^(sizes?|inter(work)?|unaligned|totals?|unused|nonstrong)$/i;

export function numberOf(options: ArmOptions, name: OptionName): number | undefined {
  const text = options.value(name);
  const number = text === undefined ? undefined : numberIn(text);
  if (text !== undefined && number === undefined)
    throw new Rejected(`-${name} takes a number, and ${quote(text)} is none.`);
  return number;
}

/** Throws if armlink would refuse the options. */
export function checkOptions(options: ArmOptions): void {
  const [unknown] = options.unknown;
  if (unknown !== undefined) throw new Rejected(`armlink of SDT 2.51 has no option ${quote(unknown)}.`);
  const [incomplete] = options.incomplete;
  if (incomplete !== undefined) throw new Rejected(`The option ${quote(incomplete)} lacks its value.`);
  const repeated = ONLY_ONCE.find((name) => options.all(name).length > 1);
  if (repeated) throw new Rejected(`armlink takes -${repeated} only once.`);
  if (options.isOn('remove') && options.isOn('noremove'))
    throw new Rejected('armlink takes only one of -remove and -noremove.');
  const topic = options
    .all('info')
    .flatMap((list) => list.split(','))
    .find((word) => !INFO_TOPIC.test(word));
  if (topic !== undefined) throw new Rejected(`-info has no topic ${quote(topic)}.`);
  numberOf(options, 'workspace');
  if (options.files.length === 0) throw new Rejected('The command names no input files.');
  if (options.isOn('aof') && options.isOn('remove'))
    throw new CannotTell(
      'Libscope does not model -remove with -aof, with which armlink can end in an internal error.',
    );
}

function entryOf(text: string): Layout['entry'] {
  const [, number, area] = /^([^+]*)(?:\+(.+))?$/s.exec(text) ?? [];
  const offset = numberIn(number ?? '');
  if (offset === undefined)
    throw new Rejected(`-entry takes an address or "offset+object(area)", and ${quote(text)} is neither.`);
  return { offset, area: area === undefined ? undefined : new AreaSelector(area) };
}

export function layoutOf(options: ArmOptions): Layout {
  const written = options.written(FORMAT_OPTIONS);
  const format = FORMATS.get(written);
  if (!format) throw new Rejected(`armlink has no output format ${quote(written)}.`);
  const entry = options.value('entry');
  return {
    format,
    readOnlyBase: numberOf(options, 'ro-base'),
    writableBase: numberOf(options, 'rw-base'),
    entry: entry === undefined ? undefined : entryOf(entry),
    first: options.value('first'),
    last: options.value('last'),
  };
}
