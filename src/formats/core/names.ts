/** In the text formats a space matches `_`, and composed letters match decomposed ones. */
export const foldName = (name: string): string => underscored(/[^ -~]/.test(name) ? name.normalize('NFC') : name);

export const underscored = (name: string): string => (name.includes(' ') ? name.replaceAll(' ', '_') : name);

export const repeatName = (name: string, ordinal: number): string => `${name}___${ordinal}`;

/**
 * Makes names distinct: the first keeps its own, and repeats become `name___2` and so on, skipping any that is taken.
 */
export function distinctNames(names: readonly string[]): string[] {
  if (names.length < 2) return [...names];
  const taken = new Set(names.map(foldName));
  const ordinals = new Map<string, number>();
  return names.map((name) => {
    const key = foldName(name);
    let ordinal = (ordinals.get(key) ?? 0) + 1;
    while (ordinal > 1 && taken.has(repeatName(key, ordinal))) ordinal += 1;
    ordinals.set(key, ordinal);
    return ordinal === 1 ? name : repeatName(name, ordinal);
  });
}

/** Makes a function that finds which of `keys` a name means: itself, or else one that it matches when folded. */
export function keyFinder(keys: Iterable<string>): (name: string) => string | undefined {
  const exact = new Set(keys);
  let folded: Map<string, string> | undefined;
  return (name) => {
    if (exact.has(name)) return name;
    folded ??= new Map([...exact].map((key) => [foldName(key), key]));
    return folded.get(foldName(name));
  };
}
