import { wrongType } from './misfit';
import type { TypeRules } from './rules';
import { momentText } from './times';
import { readWallTime, timeToJson } from './timestamp';

export const date: TypeRules = {
  noun: 'a date',
  remedy: 'Write a day that exists as year-month-day, such as 2024-03-26.',
  read(text, options) {
    const time = readWallTime(text, options, 'date');
    if (time.misfit) return time;
    // Midnight is the only time of day that a date loses nothing of.
    const fits = time.cell.type === 'date' || (time.cell.micros === 0 && options.strictness !== 'inferred');
    return fits ? { cell: momentText(time.cell, 'date') } : wrongType('date');
  },
  toJson: timeToJson,
};
