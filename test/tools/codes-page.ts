import { format, resolveConfig } from 'prettier';
import { catalogue } from '../../src/formats';

export const CODES_PAGE = 'docs/reference/diagnostics.md';

export async function codesPage() {
  const rows = catalogue().map(
    ({ code, severity, title, explanation }) => `| ${code} | ${severity} | **${title}.** ${explanation} |`,
  );
  const page = `# Diagnostic codes

This page is generated from the decoders' catalogue by \`npm run docs:codes\`. In VS Code, a click on a code shows the same text.

An **error** means that content is lost, or that the format's own tools reject the file. A **warning** means that a rule is broken but everything can be read.

\`CE\` codes are the Sushi compiler's own. Other prefixes name a format, and \`LIB\` is for faults of no one format. The numbers 3508 to 3513 mean the same under every prefix.

| Code | Severity | Meaning |
| - | - | - |
${rows.join('\n')}
`;
  return format(page, { ...(await resolveConfig(CODES_PAGE)), filepath: CODES_PAGE });
}
