import { wrongType } from './misfit';
import type { TypeRules } from './rules';
import { momentText } from './times';
import { readTime, timeToJson } from './timestamp';
import { withOffsetOf } from './zones';

export const timestamptz: TypeRules = {
  noun: 'a time with a zone',
  remedy: 'Write it like 2024-03-26 13:00-07:00, on a day that exists.',
  read(text, options) {
    const { strictness, zone } = options;
    const time = readTime(text, options, 'timestamptz');
    if (time.misfit) return time;
    if (time.cell.type === 'timestamptz') return { cell: momentText(time.cell, 'timestamptz') };
    if (strictness === 'inferred' || zone === undefined) return wrongType('timestamptz');
    const instant = withOffsetOf(zone, momentText(time.cell, 'timestamp'));
    return instant ? timestamptz.read(instant, { strictness }) : { misfit: { kind: 'clock-change', zone } };
  },
  toJson: timeToJson,
};
