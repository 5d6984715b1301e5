/** One thing as the common ancestor has it, and as the two sides have it. */
export interface Sides<T> {
  readonly base: T;
  readonly ours: T;
  readonly theirs: T;
}

export type MergeSide = keyof Sides<unknown>;

/** The sides that are merged. */
export type Branch = Exclude<MergeSide, 'base'>;

export const branches: readonly Branch[] = ['ours', 'theirs'];

export const otherBranch = (branch: Branch): Branch => (branch === 'ours' ? 'theirs' : 'ours');

export const mapSides = <T, U>(sides: Sides<T>, change: (value: T, side: MergeSide) => U): Sides<U> => ({
  base: change(sides.base, 'base'),
  ours: change(sides.ours, 'ours'),
  theirs: change(sides.theirs, 'theirs'),
});

export const listSides = <T>({ base, ours, theirs }: Sides<T>): T[] => [base, ours, theirs];

/** The side whose value holds the changes of both, or undefined if they changed it in two ways. */
export function prevailing<T>({ base, ours, theirs }: Versions<T>): Branch | undefined {
  if (theirs === base || theirs === ours) return 'ours';
  return ours === base ? 'theirs' : undefined;
}

/** The merged value of something that cannot conflict, such as spacing. If both sides changed it, ours is kept. */
export const preferChanged = <T>(sides: Sides<T>): T => sides[prevailing(sides) ?? 'ours'];

export const sideNames: readonly MergeSide[] = ['base', ...branches];

export const mapBranches = <T>(make: (branch: Branch) => T): Record<Branch, T> => ({
  ours: make('ours'),
  theirs: make('theirs'),
});

/** The sides of something that both branches have. It has no base if both added it. */
export interface Versions<T> extends Readonly<Record<Branch, T>> {
  readonly base?: T;
}

export const mapVersions = <T, U>(
  { base, ours, theirs }: Versions<T>,
  change: (value: T, side: MergeSide) => U,
): Versions<U> => ({
  base: base === undefined ? undefined : change(base, 'base'),
  ours: change(ours, 'ours'),
  theirs: change(theirs, 'theirs'),
});
