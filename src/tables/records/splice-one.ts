/** Inserts, replaces or removes one element. Without `element`, it only removes. */
export function spliceOne<T>(list: T[], position: number, removed: 0 | 1, element: T | undefined): void {
  if (element === undefined) list.splice(position, removed);
  else if (removed || position === list.length) list[position] = element;
  else list.splice(position, 0, element);
}
