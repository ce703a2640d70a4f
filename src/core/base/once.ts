// Remembers the result of a function that takes no arguments.

/** Calls `make` on first use only. Even a module that is loaded already costs a slow look-up for each `import()`. */
export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}
