// Parses the `.drectve` section, in which a compiler leaves options for the linker.
import type { LinkerDirectives } from '../../core/model/object';

/** Options are separated by white space, except inside quotes. */
const OPTION = /(?:"[^"]*"|[^\s"])+/g;

/** The options that have a value, with their names in lower case and without quotes. */
export function optionsIn(text: string): { name: string; value: string }[] {
  return (text.match(OPTION) ?? []).flatMap((option) => {
    const [, name, value] = /^[-/](\w+):(.+)/.exec(option.replaceAll('"', '')) ?? [];
    return name === undefined ? [] : { name: name.toLowerCase(), value: value! };
  });
}

/** Picks what matters to a link check out of the options in `.drectve`. */
export function parseDirectives(text: string): LinkerDirectives {
  const options = optionsIn(text);
  const valuesOf = (wanted: string): string[] =>
    options.filter(({ name }) => name === wanted).map(({ value }) => value);
  return {
    required: valuesOf('include'),
    alternates: valuesOf('alternatename').flatMap((pair) => {
      const [symbol, alternate] = pair.split('=');
      return alternate ? [[symbol!, alternate] as [string, string]] : [];
    }),
    libraries: valuesOf('defaultlib'),
    excludedLibraries: valuesOf('nodefaultlib'),
    // An export is "name[=symbol][,attributes]". With a dot, the symbol is that of another DLL.
    exported: valuesOf('export')
      .map((exported) => exported.split(',')[0]!.split('=').at(-1)!)
      .filter((symbol) => !symbol.includes('.')),
    options,
  };
}
