import { wrongType } from './misfit';
import type { TypeRules } from './rules';

const YES = /^(true|yes|y|t|1(\.0+)?)$/i;
const NO = /^(false|no|n|f|0(\.0+)?)$/i;

export const yesOrNo: TypeRules = {
  noun: 'yes or no',
  remedy: 'Write yes, no, true or false.',
  read(text, { strictness }) {
    const word = text.trim();
    if (strictness === 'inferred' || !(YES.test(word) || NO.test(word))) return wrongType('boolean');
    return { cell: String(YES.test(word)) };
  },
  toJson: (stored) => stored,
};
