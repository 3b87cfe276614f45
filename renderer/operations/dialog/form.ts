import type { ComponentType } from 'react';
import type { Operation, OperationPreview, Scope } from '../../../shared/operations';
import type { Field, KeyPath, Table } from '../../../shared/tables';

export interface FormContext {
  table: Table;
  /** The field that is chosen at the top of the dialog. */
  field: Field;
  /** The display zone. */
  zone: string;
}

export interface InputsProps<Settings> extends FormContext {
  scope: Scope;
  settings: Settings;
  onChange: (changed: Partial<Settings>) => void;
}

/** How the window asks for one kind of operation. `Settings` is what the user has entered so far. */
export interface OperationForm<Settings = object> {
  /** The id of the command that opens it. */
  id: string;
  title: string;
  explanation: string;
  menu: 'fix' | 'fields';
  /** Its place in that menu. */
  position: number;
  /** It changes fields as a whole, so it covers all rows and needs one of Tagwell's own tables. */
  reshapes?: boolean;
  /** Whether it can work on a field. Without it, it is about no single field and the dialog asks for none. */
  suits?(field: Field, table: Table): boolean;
  /** Its inputs choose the fields, starting from the one that it was opened on, so the dialog asks for none. */
  choosesFields?: boolean;
  /** Why it is disabled where it suits no field. */
  unsuited?: string;
  /** The rows that it starts with. By default the narrowest of the selection, the search and the table. */
  rows?(settings: Settings): 'narrowest' | 'all';
  /** Whether it can be kept as a rule, and whether that is ticked at first. */
  rule?: 'offered' | 'ticked';
  /** The settings at first, and again after another field is chosen. `earlier` are those until then. */
  start(context: FormContext & { path?: KeyPath; earlier?: Settings }): Settings;
  Inputs?: ComponentType<InputsProps<Settings>>;
  /** The operation, or a sentence that says what the settings still lack. */
  operation(settings: Settings, context: FormContext): Operation | string;
  /** What the main button says. By default it counts the cells, and is disabled while there are none. */
  verb?: string;
  /** The preview's first sentence, in place of the count of cells. With null, there is nothing to preview. */
  summary?: ((preview: OperationPreview) => string) | null;
  /** It only adds to the table, so Enter need not wait for the preview. */
  isHarmless?: boolean;
  isDanger?: boolean;
  /** For a form that is used in several rounds. It stays open, and asks before it drops choices that took work. */
  rounds?: { hasChoices(settings: Settings): boolean };
}

/** Checks a form against the type of its settings, and then lets it stand in one list with the others. */
export function defineForm<Settings extends object>(form: OperationForm<Settings>): OperationForm {
  return form as unknown as OperationForm;
}

export function isEditable(field: Field): boolean {
  return !field.isKey && !field.generated;
}

export function canBeUnknown(field: Field): boolean {
  return isEditable(field) && field.nullable;
}

export function holdsText(field: Field): boolean {
  return isEditable(field) && (field.type === 'text' || field.type === 'text[]');
}

/** The wanted name, or that with `_2` or `_3` if the table has a field of that name. */
export function freeFieldName(table: Table, wanted: string): string {
  let name = wanted;
  for (let number = 2; table.fields.some((field) => field.name === name); number++) name = `${wanted}_${number}`;
  return name;
}
