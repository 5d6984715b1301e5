/**
 * A list that may make each element only when it is asked for, so that a long one takes little memory. An array fits.
 */
export interface Sequence<T> extends Iterable<T> {
  readonly length: number;
  at(index: number): T | undefined;
}

/** Like `map`, but `change` is called each time that an element is asked for. */
export function mapLazily<From, To>(
  list: Pick<Sequence<From>, 'length' | 'at'>,
  change: (element: From, index: number) => To,
): Sequence<To> {
  const { length } = list;
  const at = (index: number): To => change(list.at(index) as From, index);
  return {
    length,
    at: (index) => (index >= 0 && index < length ? at(index) : undefined),
    *[Symbol.iterator]() {
      for (let index = 0; index < length; index += 1) yield at(index);
    },
  };
}

/** The elements of a sequence from `from` up to `to`, as an array. */
export const sliceOf = <T>(list: Sequence<T>, from: number, to: number): T[] =>
  Array.from({ length: Math.min(to, list.length) - from }, (_, offset) => list.at(from + offset) as T);

/** One sequence followed by another. */
export function concatLazily<First, Second>(
  first: Sequence<First>,
  second: Sequence<Second>,
): Sequence<First | Second> {
  const at = (index: number): First | Second | undefined =>
    index < first.length ? first.at(index) : second.at(index - first.length);
  return mapLazily({ length: first.length + second.length, at }, (element) => element);
}

const lazyMark = Symbol('lazy');

export const isLazyArray = (list: readonly unknown[]): boolean => lazyMark in list;

/** An array that stores nothing, and cannot be changed. `make` is called each time that an element is asked for. */
export const lazyArray = <T>(length: number, make: (index: number) => T): T[] =>
  arrayProxy(length, make, { [lazyMark]: true });

/** What passes for a read-only array, with some further properties. Its elements come from `elementAt`. */
export function arrayProxy<T, Extras extends object>(
  length: number,
  elementAt: (index: number) => T,
  extras: Extras,
): T[] & Extras {
  const indexIn = (key: string | symbol): number | undefined => {
    const index = typeof key === 'string' ? Number(key) : Number.NaN;
    return index >= 0 && index < length ? index : undefined;
  };
  return new Proxy(Object.assign([] as T[], extras), {
    has: (target, key) => indexIn(key) !== undefined || key in target,
    get(target, key) {
      if (key === 'length') return length;
      const index = indexIn(key);
      return index === undefined ? Reflect.get(target, key) : elementAt(index);
    },
    set: () => false,
  });
}
