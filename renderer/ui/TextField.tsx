import type { ReactNode } from 'react';
import {
  TextField as AriaTextField,
  type TextFieldProps as AriaTextFieldProps,
  FieldError,
  Input,
  Label,
  Text,
  TextArea,
} from 'react-aria-components';
import { classes } from './classes';

interface TextFieldProps extends Omit<AriaTextFieldProps, 'className' | 'children'> {
  label: string;
  /** Only a screen reader gets the label. */
  hideLabel?: boolean;
  placeholder?: string;
  description?: ReactNode;
  error?: string | null;
  /** Makes it a box of several lines. */
  rows?: number;
  className?: string;
}

export function TextField(props: TextFieldProps): ReactNode {
  const { label, hideLabel, placeholder, description, error, rows, className, ...field } = props;
  const box = { className: 'input', placeholder, spellCheck: false };
  return (
    <AriaTextField
      {...field}
      aria-label={hideLabel ? label : undefined}
      className={classes('field', className)}
      isInvalid={Boolean(error)}
      validationBehavior="aria"
    >
      {!hideLabel && <Label className="field-label">{label}</Label>}
      {rows ? <TextArea {...box} rows={rows} /> : <Input {...box} />}
      {description && (
        <Text slot="description" className="field-note">
          {description}
        </Text>
      )}
      <FieldError className="field-error">{error}</FieldError>
    </AriaTextField>
  );
}
