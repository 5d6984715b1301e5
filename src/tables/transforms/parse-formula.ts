import { WikiError } from '../../errors.js';
import type { FormulaSetting } from '../config/formula-setting.js';
import { type Expression, namesIn, parseExpression } from '../expression/parse-expression.js';
import type { TableSchema } from '../records/table-schema.js';

export interface ParsedFormula {
  /** The text that the expression's offsets refer to. */
  readonly text: string;
  readonly expression: Expression;
}

/**
 * A block takes the quotes off a value, but in `formula="big" if n > 9 else "small"` they are the formula's own. They
 * are the block's in `formula="n * price"`, which is what setting a quoted value to `n * price` leaves. So both
 * readings are tried, and the one that names columns wins.
 */
export function parseFormula({ value, isQuoted }: FormulaSetting, schema: TableSchema): ParsedFormula {
  const parse = (text: string): ParsedFormula => ({ text, expression: parseExpression(text) });
  if (!isQuoted) return parse(value);
  const [asWritten, inside] = [`"${value}"`, value].map((text) => {
    try {
      return parse(text);
    } catch (error) {
      if (error instanceof WikiError) return undefined;
      throw error;
    }
  });
  if (!asWritten || !inside) return asWritten ?? inside ?? parse(`"${value}"`);
  if (namesIn(asWritten.expression).length > 0) return asWritten;
  const names = namesIn(inside.expression);
  const isFormula = names.length > 0 ? names.some(({ name }) => schema.find(name) !== undefined) : !value.includes('"');
  return isFormula ? inside : asWritten;
}
