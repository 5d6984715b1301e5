import { Compartment, type Extension, type StateEffect } from '@codemirror/state';
import { lineNumbers } from '@codemirror/view';

const numbering = new Compartment();

const numbersFrom = (first: number): Extension => lineNumbers({ formatNumber: (line) => String(line + first - 1) });

/** Numbers the lines of a section as its page does, since messages name the page's lines. */
export const pageLineNumbers = (first: number): Extension => numbering.of(numbersFrom(first));

export const renumberFrom = (first: number): StateEffect<unknown> => numbering.reconfigure(numbersFrom(first));
