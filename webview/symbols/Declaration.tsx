import type { JSX } from 'preact';

const TOKEN = /("[^"\n]*"|[\p{L}\p{N}_$]+)/u;

const ROW_CHARACTERS = 300;

/** Colours a declaration knowing only its language's keywords, and the name that it declares. */
export function Declaration({
  text,
  name,
  keywords,
}: {
  text: string;
  name: string;
  keywords?: readonly string[];
}): JSX.Element {
  if (!keywords) return <>{text}</>;
  const declared = name.split(TOKEN).at(-2);
  const classOf = (token: string): string | undefined => {
    if (keywords.includes(token)) return 'token-keyword';
    if (token === declared) return 'token-name';
    if (/^["\d]/.test(token)) return 'token-literal';
    return /^(\p{Lu}|([iufs]\d+|u?int|float|bool|char|string)$)/u.test(token) ? 'token-type' : undefined;
  };
  return (
    <>
      {text
        .split(TOKEN)
        .map((part, index) =>
          index % 2 === 1 && classOf(part) ? <span class={classOf(part)}>{part}</span> : part,
        )}
    </>
  );
}

/** A declaration of several lines on one, its parts separated by commas. */
export function oneLine(text: string): string {
  return text
    .slice(0, ROW_CHARACTERS)
    .replace(/(?<![:{\s])\n\s+/g, ', ')
    .replace(/\s+/g, ' ');
}
