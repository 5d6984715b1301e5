/** The names for new pages, without end: each takes the next number, as `Issue_0014` does after `Issue_0013`. */
export function* nextNames(prefix: string, names: readonly string[], extension: string): Generator<string, never> {
  const numbered = names.flatMap((name) => {
    const [, stem, digits, tail = ''] = /^(\D*)(\d{1,15})(\.[a-z]+)?$/i.exec(name.slice(prefix.length)) ?? [];
    return stem === undefined || digits === undefined ? [] : { stem, digits, tail };
  });
  // `Issue_old_9000` does not set the count for `Issue_0013`: the most common shape of name does.
  const counts = new Map<string, number>();
  for (const { stem } of numbered) counts.set(stem, (counts.get(stem) ?? 0) + 1);
  const byFrequency = [...counts].sort(
    ([stemA, countA], [stemB, countB]) => countB - countA || stemA.length - stemB.length,
  );
  const usualStem = byFrequency[0]?.[0] ?? '';
  let last = { stem: usualStem, digits: '0000', tail: extension };
  for (const name of numbered) {
    if (name.stem === usualStem && Number(name.digits) >= Number(last.digits)) last = name;
  }
  for (let number = Number(last.digits) + 1; ; number += 1) {
    yield prefix + last.stem + String(number).padStart(last.digits.length, '0') + last.tail;
  }
}
