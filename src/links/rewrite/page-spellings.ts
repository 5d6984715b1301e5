import { posix } from 'node:path';
import { foldName } from '../../formats/core/names.js';

/** A page, and the page that mentions it. */
export interface PagePair {
  readonly page: string;
  readonly from: string;
}

/** One way to name a page from another, or undefined if that way cannot reach it. */
type Form = (pair: PagePair) => string | undefined;

const fromRoot: Form = ({ page }) => page;
export const relativePath = ({ page, from }: PagePair): string => posix.relative(`/${posix.dirname(from)}`, `/${page}`);

/**
 * The forms of all kinds of markup. Which of them a link understands is not known here: each spelling is tried on the
 * page, and kept only if it leads to the right item.
 */
const otherForms: readonly Form[] = [
  (pair) => (relativePath(pair).startsWith('../') ? relativePath(pair) : `./${relativePath(pair)}`),
  ({ page }) => `/${page}`,
  ({ page, from }) => (page.startsWith(`${from}/`) ? page.slice(from.length) : undefined),
  (pair) => `../${relativePath(pair)}`,
  ({ page }) => posix.basename(page),
];

const withoutEnding =
  (form: Form): Form =>
  (pair) =>
    form(pair)?.replace(/(?<=[^/.])\.\w+$/, '');

/**
 * The ways to name a page after a write, in two groups: those in the form that the old name had, and the others.
 * @param written the old name, without percent-encoding
 */
export function pageSpellings(
  written: string,
  before: PagePair,
  after: PagePair,
  isUrl: boolean,
): { sameForm: string[]; others: string[] } {
  const whole = [...(isUrl ? [relativePath, fromRoot] : [fromRoot, relativePath]), ...otherForms];
  const forms: Form[] = [
    ({ page, from }) => (page === from && written === '' ? '' : undefined),
    ...whole,
    ...whole.map(withoutEnding),
  ];
  const isOldForm = (form: Form): boolean => {
    const spelling = form(before);
    return spelling !== undefined && foldName(spelling).toLowerCase() === foldName(written).toLowerCase();
  };
  const spell = (chosen: readonly Form[]): string[] => [...new Set(chosen.flatMap((form) => form(after) ?? []))];
  const sameForm = spell(forms.filter(isOldForm));
  // If the old name had no extension, or was left out, the spellings without an extension are tried first.
  const lacksEnding = !isUrl && (written === '' || !written.endsWith(posix.extname(before.page)));
  const others = spell(lacksEnding ? [...whole.map(withoutEnding), ...whole] : forms);
  return { sameForm, others };
}
