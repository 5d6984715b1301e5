/** Every error code, with its HTTP status. */
export const errorStatus = {
  bad_request: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  read_only: 405,
  ambiguous: 409,
  stale: 412,
  too_large: 413,
  unrepresentable: 422,
  invalid: 422,
  version_required: 428,
  internal: 500,
  unavailable: 503,
  storage_failed: 507,
} as const;

export type ErrorCode = keyof typeof errorStatus;

/** Where a fault is. Lines and columns count from 1. */
export interface Location {
  resource?: string;
  line?: number;
  column?: number;
}

/** A fault that is reported beside a result instead of being thrown. */
export interface Problem extends Location {
  code: ErrorCode;
  detail: string;
}

export interface ErrorFacts extends Location {
  /** For `not_found` and `ambiguous`: resources that may have been meant. */
  candidates?: string[];
  /** For `stale`: the item as it is now, in the shape that `GET /items/R` answers. */
  current?: object;
  /** For `stale` from an undo: the items that later edits have changed. */
  conflicts?: Problem[];
  /** For `too_large`: the limit that was passed. */
  limit?: number;
  /** For `invalid`: the field whose rule was broken. */
  field?: string;
  /** In a write of several edits: the position of the one that failed, from 0. */
  edit?: number;
}

/** The one error class of tbitems. Its message names the cause and, where there is one, the mend. */
export class WikiError extends Error {
  override readonly name = 'WikiError';

  constructor(
    readonly code: ErrorCode,
    detail: string,
    readonly facts: ErrorFacts = {},
    options?: ErrorOptions,
  ) {
    super(detail, options);
  }

  /** The same error with more facts. Those that it already has win, as they were found nearer the cause. */
  withFacts(facts: ErrorFacts): WikiError {
    return new WikiError(this.code, this.message, { ...facts, ...this.facts }, { cause: this.cause });
  }

  toProblem(): Problem {
    const { resource, line, column } = this.facts;
    return { code: this.code, detail: this.message, resource, line, column };
  }
}

export const hasCode = (error: unknown, ...codes: ErrorCode[]): error is WikiError =>
  error instanceof WikiError && codes.includes(error.code);

/** Users' text for a message: quoted, on one line, and cut short when long. */
export const quote = (text: string): string => JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
