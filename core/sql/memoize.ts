/** Remembers the results of a costly function of text, such as compiling a pattern. */
export function memoize<T>(compute: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>();
  return (key) => {
    if (!known.has(key)) {
      if (known.size >= 500) known.clear();
      known.set(key, compute(key));
    }
    return known.get(key)!;
  };
}
