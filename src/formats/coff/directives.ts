import type { LinkerDirectives } from '../../core/model/object';

const OPTION = /(?:"[^"]*"|[^\s"])+/g;

/** Picks what matters to a link check out of the options in `.drectve`. */
export function parseDirectives(text: string): LinkerDirectives {
  const directives: LinkerDirectives = { required: [], alternates: [], libraries: [] };
  for (const option of text.match(OPTION) ?? []) {
    const [, name = '', value = ''] = /^[-/](\w+):(.+)/.exec(option.replaceAll('"', '')) ?? [];
    const [from, to] = value.split('=');
    if (/^include$/i.test(name)) directives.required.push(value);
    else if (/^defaultlib$/i.test(name)) directives.libraries.push(value);
    else if (/^alternatename$/i.test(name) && to) directives.alternates.push([from!, to]);
  }
  return directives;
}
