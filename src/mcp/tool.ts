import type { Static } from 'typebox';
import type { WikiApi } from '../client/api.js';
import { Count, Exact } from '../server/api/schemas/common-schemas.js';
import Type from '../server/api/schemas/typebox.js';

export interface Tool {
  readonly description: string;
  readonly input: Type.TObject;
  /**
   * A tool that writes is not offered read-only. Its answer must have `revision`, which is null if nothing was stored.
   */
  readonly writes: boolean;
  /** @param input fits the schema */
  run(api: WikiApi, input: unknown): Promise<object>;
}

/** This limit is smaller than the server's, since every row takes room in the agent's context. */
export const defaultLimit = 100;

/** The input of a tool that answers with a list. */
export const paging = {
  limit: Type.Optional(Count(`${defaultLimit} by default.`)),
  offset: Type.Optional(Count('How many to skip.')),
};

/** A tool that only reads. */
export const tool = <P extends Type.TProperties>(
  description: string,
  properties: P,
  run: (api: WikiApi, input: Static<Type.TObject<P>>) => Promise<object>,
): Tool => ({ description, input: Exact(properties), writes: false, run });

export const writingTool: typeof tool = (...parts) => ({ ...tool(...parts), writes: true });
