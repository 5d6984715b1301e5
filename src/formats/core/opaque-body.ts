import type { Body } from './node.js';
import { refuse } from './text-value.js';

/**
 * Content that is not taken apart: it has no children and no data.
 * @param refusal the message for an attempt to give it either
 */
export function opaqueBody(format: string, refusal: string): Body {
  const refuseEdit = (): never => {
    throw refuse(refusal);
  };
  return {
    format,
    shape: 'text',
    children: [],
    problems: [],
    data: () => null,
    setData: refuseEdit,
    insert: refuseEdit,
    remove: refuseEdit,
  };
}
