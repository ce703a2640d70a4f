import { format, resolveConfig } from 'prettier';
import { catalogue } from '../../src/formats';

export const CODES_PAGE = 'docs/reference/diagnostics.md';

export async function codesPage() {
  const rows = catalogue().map(
    ({ code, severity, title, explanation }) => `| ${code} | ${severity} | **${title}.** ${explanation} |`,
  );
  const page = `# Diagnostic codes

Each fault that Libscope reports has a code, such as ALF3511, and this page says what each code means. In VS Code, a click on a code shows the same text. For what to do next, see [Find out what is wrong with a damaged file](../guides/damaged-file.md) and [Find out why a link fails](../guides/link-failure.md).

An **error** means that content is lost, or that the format's own tools reject the file. A **warning** means that a rule is broken but everything can be read.

The letters of a code name [the format](formats.md). \`LIB\` is for faults of no one format, and \`CE\` codes are the Sushi compiler's own. Six numbers mean the same after any letters:

- 3508: the file does not start with the format's magic, the bytes that identify it.
- 3509: the version of the format is not supported.
- 3510: a header or table is cut short.
- 3511: the content is cut short, such as a member, which is a file inside a library.
- 3512: a header or table is invalid.
- 3513: the file is past [a limit](limits.md).

<!-- This page is generated from the decoders' catalogue by "npm run docs:codes". -->

| Code | Severity | Meaning |
| - | - | - |
${rows.join('\n')}
`;
  return format(page, { ...(await resolveConfig(CODES_PAGE)), filepath: CODES_PAGE });
}
