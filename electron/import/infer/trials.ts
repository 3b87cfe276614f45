import { type Conversion, MICROSOFT_DATE } from '../../../shared/types/conversions';
import { parseJson } from '../../../shared/types/json-text';
import { plainNumber, unitOf } from '../../../shared/types/number-spellings';
import { OPEN_LIST, OPEN_OBJECT } from '../json/ascii';
import { ARRAY, isString, type Tape } from '../json/tape';
import { classify } from './classify';
import { convert } from './convert';
import { countValue, noValues, type ValueFacts } from './facts';
import { countOf, countValues, Form, NUMBERS, recount, TIMES } from './forms';
import { nameLikePaths } from './offers';

/** What a key's values would be under a conversion that nobody has asked for. Failures count as `Unconverted`. */
export interface Trial extends ValueFacts {
  conversion: Conversion;
}

export interface TrialResults {
  /** The conversions that read most of the values. */
  trials: Trial[];
  /** The kinds of conversion of which two, such as day first and month first, read one value in different ways. */
  disputed: Conversion['kind'][];
}

const ALWAYS_TRIED: Conversion[] = [
  { kind: 'number', decimalMark: '.' },
  { kind: 'number', decimalMark: ',' },
  { kind: 'date', order: 'dmy' },
  { kind: 'date', order: 'mdy' },
  { kind: 'date', order: 'ymd' },
  { kind: 'epoch', unit: 'milliseconds' },
  { kind: 'json' },
];

/** The forms that a conversion leaves as they are. They are not tried, and their counts are added at the end. */
const UNTOUCHED: Partial<Record<Conversion['kind'], Form[]>> = {
  number: [...NUMBERS, Form.WholeText],
  date: TIMES,
  epoch: TIMES,
};
const NEVER_TRIED: Form[] = [Form.Null, Form.Placeholder, Form.NonFinite];

/** A trial is given up after this many failures, if they are also a fifth of the values. So ordinary text costs nothing. */
const FAILURES_ALLOWED = 10;
const VALUES_BEFORE_A_STRING = 1000;
/** A leading zero or plus belongs to a code or a telephone number, and so does the E of `2932E1`. */
const CODE = /^\s*(\+|-?0\d|\d+[eE]\d+$)/;
/** Letters that touch a number, as in `12B`, may be part of a name. */
const PLAIN_UNIT = /\p{Sc}|[%°\s]/u;

function withDigitsAsNumbers(trial: Trial): Trial {
  const { counts, examples } = trial;
  examples[Form.Whole]?.push(...(examples[Form.WholeText]?.splice(0) ?? []));
  return { ...trial, counts: recount(counts, [Form.WholeText], Form.Whole) };
}

/** Tries conversions on all values of one key while the file is scanned, so that a suggestion needs no second scan. */
export class Trials {
  private running: Trial[] = ALWAYS_TRIED.map((conversion) => Object.assign(noValues(), { conversion }));
  private readonly disputed = new Set<Conversion['kind']>();
  private values = 0;
  private strings = 0;
  private triedPlucking = false;
  private areOnlyNumbersLeft = false;

  get isOver(): boolean {
    return this.running.length === 0 && this.triedPlucking;
  }

  add(tape: Tape, token: number, form: Form): void {
    // Most cells of a table of text are plain digits, which every reading of numbers takes alike.
    if (form === Form.Null || (form === Form.WholeText && this.areOnlyNumbersLeft)) return;
    if (NEVER_TRIED.includes(form)) return;
    if (!this.triedPlucking && form !== Form.EmptyList) this.startPlucking(tape, token);
    if (isString(tape.kind(token)) && !TIMES.includes(form)) this.strings++;
    if (++this.values === VALUES_BEFORE_A_STRING && this.strings === 0) {
      this.running = this.running.filter(({ conversion }) => conversion.kind === 'pluck');
    }
    let previous: { kind: Conversion['kind']; json: string } | undefined;
    for (const trial of this.running) {
      const { kind } = trial.conversion;
      const isDecided = form === Form.EmptyList && kind === 'pluck';
      if (isDecided || UNTOUCHED[kind]?.includes(form) || this.addPlainNumber(trial, tape, token, form)) continue;
      const converted = this.convert(trial, tape, token);
      if (!converted) {
        this.fail(trial, tape, token);
        continue;
      }
      countValue(trial, classify(converted, 0), converted, 0);
      if (kind !== 'number' && kind !== 'date') continue;
      const json = converted.source(0);
      if (previous?.kind === kind && previous.json !== json) this.disputed.add(kind);
      previous = { kind, json };
    }
  }

  /** `raw` is what is known of the same values without a conversion. */
  results(raw: ValueFacts): TrialResults {
    const trials = this.running
      .filter(
        ({ counts, conversion }) =>
          countValues(counts) > countOf(counts, [Form.Unconverted]) ||
          (conversion.kind === 'number' && countOf(raw.counts, [Form.WholeText]) > 0),
      )
      .map((running) => {
        const trial = structuredClone(running);
        const { kind } = trial.conversion;
        for (const form of [...NEVER_TRIED, ...(kind === 'pluck' ? [Form.EmptyList] : (UNTOUCHED[kind] ?? []))]) {
          trial.counts[form] = countOf(trial.counts, [form]) + countOf(raw.counts, [form]);
          trial.examples[form]?.push(...(raw.examples[form] ?? []));
        }
        return kind === 'number' ? withDigitsAsNumbers(trial) : trial;
      });
    return { trials, disputed: [...this.disputed] };
  }

  private startPlucking(tape: Tape, token: number): void {
    this.triedPlucking = true;
    const list = tape.kind(token) === ARRAY ? parseJson(tape.json(token)) : undefined;
    const [key] = Array.isArray(list) ? nameLikePaths(list) : [];
    if (key !== undefined) this.running.push({ ...noValues(), conversion: { kind: 'pluck', key } });
  }

  /** Plain decimals need no converting to be counted, once the decimal comma is ruled out. */
  private addPlainNumber(trial: Trial, tape: Tape, token: number, form: Form): boolean {
    if (form !== Form.DecimalText || trial.conversion.kind !== 'number') return false;
    if (trial.conversion.decimalMark !== '.' || this.running[1]?.conversion.kind === 'number') return false;
    countValue(trial, Form.Decimal, tape, token);
    return true;
  }

  private convert(trial: Trial, tape: Tape, token: number): Tape | undefined {
    const { conversion } = trial;
    if (conversion.kind === 'pluck') return tape.kind(token) === ARRAY ? convert(tape, token, conversion) : undefined;
    if (!isString(tape.kind(token))) return undefined;
    const first = tape.bytes[tape.start(token) + 1];
    if (conversion.kind === 'json' && (first === OPEN_LIST || first === OPEN_OBJECT))
      return convert(tape, token, conversion);
    const text = tape.text(token);
    if (conversion.kind === 'epoch' && !MICROSOFT_DATE.test(text)) return undefined;
    if (conversion.kind === 'json' && !/^\s*[[{]/.test(text)) return undefined;
    if (conversion.kind === 'date' && /^\d+$/.test(text)) return undefined;
    if (conversion.kind === 'number') {
      if (CODE.test(text)) this.giveUp(trial);
      const unit = conversion.unit === undefined && PLAIN_UNIT.test(text) ? unitOf(text) : undefined;
      if (unit && plainNumber(text, conversion.decimalMark, unit)) trial.conversion = { ...conversion, unit };
    }
    return convert(tape, token, trial.conversion);
  }

  private fail(trial: Trial, tape: Tape, token: number): void {
    countValue(trial, Form.Unconverted, tape, token);
    const failures = trial.counts[Form.Unconverted] as number;
    if (failures > FAILURES_ALLOWED && failures * 5 > this.values) this.giveUp(trial);
  }

  private giveUp(trial: Trial): void {
    this.running = this.running.filter((other) => other !== trial);
    this.areOnlyNumbersLeft = this.running.every(({ conversion }) => conversion.kind === 'number');
  }
}
