import { type KeyboardEvent, type ReactNode, useEffect, useId, useRef } from 'react';
import type { Field } from '../../shared/tables';
import { SegmentedControl } from '../ui';
import { canBeEmpty, type Draft, isBlank } from './draft';
import { JsonEditor } from './json/JsonEditor';
import { TagsBox } from './TagsBox';
import { type BoxProps, TextBox } from './TextBox';
import './editors.css';

interface ValueEditorProps {
  field: Field;
  /** Start from `draftOf(...)` or `BLANK_DRAFT`, and read it with `cellOf(...)`. */
  draft: Draft;
  onChange: (draft: Draft) => void;
  onEnter?: BoxProps['onEnter'];
  label: ReactNode;
  hideLabel?: boolean;
  /** Takes the focus, with the text selected or the caret at its end. */
  takeFocus?: 'select' | 'end';
  /** Gives a plain box of text to a type that has a richer editor, for a value that is being typed over a cell. */
  asText?: boolean;
  error?: string | null;
}

const YES_OR_NO = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
  { value: '', label: 'Unknown' },
];

/** The editor for a field's type. Enter submits the form around it. */
export function ValueEditor({ label, hideLabel, takeFocus, asText, error, ...editing }: ValueEditorProps): ReactNode {
  const { field, draft, onChange } = editing;
  const id = useId();
  const root = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (takeFocus) focusControl(root.current, id, takeFocus);
  }, [id, takeFocus]);

  const attributes = { id, 'aria-invalid': Boolean(error), 'aria-describedby': error ? `${id}-error` : undefined };
  return (
    <div className="field value-editor" ref={root}>
      <label htmlFor={id} className={hideLabel ? 'visually-hidden' : 'field-label'}>
        {label}
      </label>
      <Control {...editing} asText={asText} attributes={attributes} />
      {!editing.onEnter && canBeEmpty(field.type) && isBlank(field.type, draft) && (
        <SegmentedControl
          label={`What a blank ${field.name} means`}
          options={[
            { value: 'unknown', label: 'Unknown' },
            { value: 'empty', label: field.type === 'text' ? 'Empty text' : 'No tags' },
          ]}
          value={draft.empty ? 'empty' : 'unknown'}
          onChange={(meaning) => onChange({ ...draft, empty: meaning === 'empty' })}
        />
      )}
      {error && (
        <p id={`${id}-error`} className="field-error" role="alert">
          {error}
        </p>
      )}
    </div>
  );
}

function Control({ asText, ...props }: BoxProps & { asText?: boolean }): ReactNode {
  const { field, draft, onChange } = props;
  if (field.type === 'text[]') return <TagsBox {...props} />;
  if (field.type === 'jsonb' && !asText) {
    return (
      <JsonEditor
        id={props.attributes.id}
        label={field.name}
        text={draft.text}
        onText={(text) => onChange({ ...draft, text })}
      />
    );
  }
  if (asText || field.type !== 'boolean') return <TextBox {...props} />;
  const choose = (text: string): void => onChange({ ...draft, text });
  const chooseByLetter = ({ key, ctrlKey, metaKey }: KeyboardEvent): void => {
    const option = YES_OR_NO.find(({ label }) => label[0] === key.toUpperCase());
    if (option && !ctrlKey && !metaKey) choose(option.value);
  };
  return (
    <SegmentedControl
      label={field.name}
      options={YES_OR_NO}
      value={draft.text}
      onChange={choose}
      onKeyDown={chooseByLetter}
    />
  );
}

function focusControl(root: HTMLElement | null, id: string, how: 'select' | 'end'): void {
  const control =
    root?.querySelector<HTMLInputElement>(`#${CSS.escape(id)}`) ?? root?.querySelector<HTMLInputElement>(':checked');
  control?.focus({ preventScroll: true });
  if (!control || control.type === 'radio' || control.isContentEditable) return;
  control.setSelectionRange(how === 'select' ? 0 : control.value.length, control.value.length);
  if (how === 'end') control.scrollTop = control.scrollHeight;
}
