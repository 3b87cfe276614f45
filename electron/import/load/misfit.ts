import { whyUnstorable } from '../../../shared/types/fit';
import { TYPE_WORDING } from '../../../shared/types/wording';
import { Form } from '../infer/forms';
import { STEP, type Tape, UNSTORABLE } from '../json/tape';
import type { LoadColumn } from './job';

function whyPostgresRefuses(tape: Tape, token: number): string {
  for (let inner = token; inner < tape.next(token); inner += STEP) {
    const reason = tape.kind(inner) === UNSTORABLE && whyUnstorable(tape.text(inner));
    if (reason) return reason;
  }
  return 'holds a number that Postgres cannot store';
}

/** Why a value of this form does not fit, as the end of a sentence that starts with the value. */
export function whyMisfit({ type, conversion }: LoadColumn, form: Form, tape: Tape, token: number): string {
  const unstorable = form === Form.UnstorableText || form === Form.UnstorableTags || form === Form.UnstorableStructure;
  if (unstorable && !conversion) return whyPostgresRefuses(tape, token);
  if (form === Form.Huge) return 'has more digits than Postgres can store';
  if (form === Form.Placeholder || form === Form.NonFinite)
    return `stands in for ${type === 'jsonb' ? 'a number' : TYPE_WORDING[type].noun}`;
  return `is not ${TYPE_WORDING[type].noun}`;
}
