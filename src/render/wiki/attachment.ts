import { posix } from 'node:path';
import { isPictureName } from '../../formats/media-type.js';
import { resourceOfPage } from '../../resource/resource.js';
import { attributes, type Html, html } from '../core/html.js';
import { fileUrl, pageLinkTag } from '../core/item-urls.js';
import type { LinkTarget } from '../core/renderer.js';

/** The page that `{{attachment:name}}` on the page `from` means: one beside it, or with `/` one from the root. */
const attachedPage = (name: string, from: string): string => posix.resolve('/', posix.dirname(from), name).slice(1);

export const resolveAttachment = (name: string, from: string): LinkTarget => ({
  page: resourceOfPage(attachedPage(name, from)),
  path: '',
});

interface Attachment {
  readonly name: string;
  readonly description: string;
  /** Such as `width=200,height=100`. */
  readonly options: string;
}

interface Surroundings {
  readonly page: string;
  readonly exists?: (page: string) => boolean;
  readonly unlinked?: boolean;
}

/** A picture. A file of another kind, and one that is known to be missing, is a link to its page. */
export function attachmentHtml({ name, description, options }: Attachment, scope: Surroundings): Html {
  const target = resolveAttachment(name, scope.page);
  const label = description || name;
  if (!isPictureName(name) || scope.exists?.(target.page) === false) {
    return scope.unlinked ? html`${label}` : html`${pageLinkTag(target, scope.exists)}${label}</a>`;
  }
  const width = /\bwidth="?(\d{1,5})(?![\d%])/.exec(options)?.[1];
  const height = /\bheight="?(\d{1,5})(?![\d%])/.exec(options)?.[1];
  return html`<img${attributes({ src: fileUrl(attachedPage(name, scope.page)), alt: label, width, height })}>`;
}
