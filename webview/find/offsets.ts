/** An offset as people type it: `31`, `1,024`, `0x1F`, `&1F`, `$1F`, `1Fh`, or hex digits that cannot be decimal. */
export function parseOffset(typed: string): number | undefined {
  const text = typed
    .normalize('NFKC')
    .replace(/[\s\p{Cf}_]/gu, '')
    .toLowerCase();
  if (/^\d+$|^\d{1,3}(,\d{3})+$/.test(text)) return Number(text.replace(/,/g, ''));
  const digits = /^(?:(?:0x|&|\$)([\da-f]+)|([\da-f]+)h?)$/.exec(text);
  return digits ? parseInt(digits[1] ?? digits[2]!, 16) : undefined;
}
