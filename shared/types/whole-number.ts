import { readNumber } from './decimal';
import { toBigint } from './numbers';
import type { TypeRules } from './rules';

export const wholeNumber: TypeRules = {
  noun: 'a whole number',
  remedy: 'Use digits only, such as 12 or -3.',
  read(text, { strictness }) {
    const number = readNumber(text, strictness, 'bigint');
    if (number.misfit) return number;
    const whole = toBigint(number.cell);
    return whole === undefined ? { misfit: { kind: 'not-whole' } } : { cell: String(whole) };
  },
  toJson: (stored) => stored,
};
