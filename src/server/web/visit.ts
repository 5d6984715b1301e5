import type { Html } from '../../render/core/html.js';
import type { Services } from '../../services.js';
import type { Access, Caller } from '../auth/access.js';
import type { Form } from './form.js';
import type { Notice } from './notice.js';

export type WebServices = Services & { readonly access: Access };

/** One request from a browser: `/wiki/<resource>?action=...`. */
export interface Visit extends WebServices {
  /** Empty for the screens of the whole wiki. */
  readonly resource: string;
  readonly url: URL;
  /** Empty unless the request is a POST. */
  readonly form: Form;
  readonly caller: Caller | undefined;
  readonly canEdit: boolean;
}

/** A whole document, less the frame that all share. */
export interface Screen {
  readonly title: string;
  readonly body: Html;
  readonly status?: number;
  /** The contents list. */
  readonly contents?: Html;
  /** For a screen that follows the change feed: the revision that it shows. */
  readonly revision?: number;
}

export interface Redirect {
  readonly redirect: string;
  /** Shown once, on the next screen. */
  readonly notice?: Notice | string;
  /** A session to start, or null to end the present one. */
  readonly session?: string | null;
  /** Has the browser post the same form to the new address. */
  readonly repost?: boolean;
}

/** A piece of HTML for the page's script to put in place. */
export interface HtmlPart {
  readonly part: Html;
  readonly status?: number;
}

export interface Download {
  readonly fileName: string;
  /** The lines of the file. */
  readonly csv: Iterable<string>;
}

export type WebReply = Screen | Redirect | HtmlPart | Download;

export type Handler = (visit: Visit) => WebReply | Promise<WebReply>;

/** What `?action=` names. `needs` is the role for GET; a POST needs `write`, unless the action needs `nothing`. */
export interface Action {
  readonly needs: 'nothing' | 'read' | 'write';
  readonly get?: Handler;
  readonly post?: Handler;
}
