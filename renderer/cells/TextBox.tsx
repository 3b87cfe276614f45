import { Calendar } from 'lucide-react';
import { type ComponentProps, type KeyboardEvent, type ReactNode, useRef } from 'react';
import type { Field, FieldType } from '../../shared/tables';
import { classes, IconButton } from '../ui';
import { type Draft, keepLineEnds } from './draft';

export interface BoxProps {
  field: Field;
  draft: Draft;
  onChange: (draft: Draft) => void;
  /** In a list of tags: Enter finishes the whole form with this draft, where it would otherwise only end a tag. */
  onEnter?: (draft: Draft) => void;
  /** For the element that takes the typing. */
  attributes: { id: string; 'aria-invalid': boolean; 'aria-describedby': string | undefined };
}

const TIME_PATTERNS: Partial<Record<FieldType, string>> = {
  date: 'YYYY-MM-DD',
  timestamp: 'YYYY-MM-DD hh:mm',
  timestamptz: 'YYYY-MM-DD hh:mm',
};

/** Numbers and times are typed as text too: the browser's own inputs for them would round. */
export function TextBox({ field, draft, onChange, attributes }: BoxProps): ReactNode {
  const setText = (text: string): void => onChange({ ...draft, text });
  const pattern = TIME_PATTERNS[field.type];
  const blank = draft.empty ? 'empty text' : field.nullable ? 'unknown' : 'required';
  const box = { ...attributes, spellCheck: false, placeholder: pattern ?? blank };
  if (field.type === 'text' || field.type === 'jsonb' || field.type === 'other') {
    return (
      <TextArea
        {...box}
        className={classes('input', field.type === 'jsonb' && 'mono')}
        text={draft.text}
        onText={setText}
      />
    );
  }
  return (
    <div className="line-box">
      <input
        {...box}
        type="text"
        className="input numeric"
        value={draft.text}
        onChange={(event) => setText(event.target.value)}
      />
      {pattern && <DayPicker text={draft.text} onChange={setText} />}
    </div>
  );
}

type TextAreaProps = ComponentProps<'textarea'> & { text: string; onText: (text: string) => void };

export function TextArea({ text, onText, ...attributes }: TextAreaProps): ReactNode {
  return (
    <textarea
      {...attributes}
      value={text.replace(/\r\n?/g, '\n')}
      onChange={(event) => onText(keepLineEnds(text, event.target.value))}
      onKeyDown={submitOnEnter}
    />
  );
}

function submitOnEnter(event: KeyboardEvent<HTMLTextAreaElement>): void {
  if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return;
  event.preventDefault();
  event.currentTarget.form?.requestSubmit();
}

/** Replaces the day, and leaves the time of day and the offset as they were typed. */
function DayPicker({ text, onChange }: { text: string; onChange: (text: string) => void }): ReactNode {
  const picker = useRef<HTMLInputElement>(null);
  const [, day = '', rest = ''] = /^(\d{4}-\d\d-\d\d)(.*)$/.exec(text.trim()) ?? [];
  return (
    <>
      <input
        ref={picker}
        type="date"
        aria-hidden
        tabIndex={-1}
        value={day}
        onChange={({ target }) => onChange(target.value && target.value + rest)}
      />
      <IconButton
        icon={Calendar}
        label="Pick a day"
        excludeFromTabOrder
        preventFocusOnPress
        onPress={() => picker.current?.showPicker()}
      />
    </>
  );
}
