/** A list that may make each element only when it is asked for, so that a long one takes little memory. An array fits. */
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
