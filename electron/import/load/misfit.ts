import { describeMisfit } from '../../../shared/types';
import { unstorable } from '../../../shared/types/misfit';
import { Form } from '../infer/forms';
import { STEP, type Tape, UNSTORABLE } from '../json/tape';
import type { LoadColumn } from './job';

function whyPostgresRefuses(tape: Tape, token: number): string {
  for (let inner = token; inner < tape.next(token); inner += STEP) {
    const misfit = tape.kind(inner) === UNSTORABLE && unstorable(tape.text(inner));
    if (misfit) return describeMisfit(misfit);
  }
  return 'holds a number that Postgres cannot store';
}

/** Why a value of this form does not fit, as the end of a sentence that starts with the value. */
export function whyMisfit({ type, conversion }: LoadColumn, form: Form, tape: Tape, token: number): string {
  const isUnstorable =
    form === Form.UnstorableText || form === Form.UnstorableTags || form === Form.UnstorableStructure;
  if (isUnstorable && !conversion) return whyPostgresRefuses(tape, token);
  if (form === Form.Huge) return describeMisfit({ kind: 'too-many-digits' });
  const standsIn = form === Form.Placeholder || form === Form.NonFinite;
  if (standsIn) return describeMisfit({ kind: 'placeholder', type: type === 'jsonb' ? 'numeric' : type });
  return describeMisfit({ kind: 'wrong-type', type });
}
