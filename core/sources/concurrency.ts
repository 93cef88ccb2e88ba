const AT_ONCE = 8;

/** Maps in order, a few items at a time, so that a large folder does not exhaust file handles or sockets. */
export async function mapSome<T, R>(items: readonly T[], map: (item: T, index: number) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < items.length; start += AT_ONCE) {
    const some = items.slice(start, start + AT_ONCE).map((item, offset) => map(item, start + offset));
    // Every task ends before a failure is reported, so that cleaning up cannot race with one.
    await Promise.allSettled(some);
    results.push(...(await Promise.all(some)));
  }
  return results;
}
