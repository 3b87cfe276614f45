import { type ReactNode, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { ErrorKind } from '../../../shared/errors';
import type { OperationPreview, Scope } from '../../../shared/operations';
import type { Field, Table } from '../../../shared/tables';
import { plural } from '../../../shared/wording';
import { call } from '../../api';
import { runCommand } from '../../session/commands';
import { closeDialog } from '../../session/dialogs';
import type { CommandTarget } from '../../session/features';
import { useGrid } from '../../session/grid';
import { useZone } from '../../session/preferences';
import { editsSent } from '../../session/save-cells';
import { useScope } from '../../session/scope';
import { refOf, useTables } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { recorded } from '../../session/writes';
import { Button, Checkbox, classes, Dialog, FailureNote, ProgressBar, Select, useAction } from '../../ui';
import type { OperationForm } from './form';
import { Preview } from './Preview';

const TYPING_PAUSE_MS = 150;
/** Any other failure lies in what was entered, and would only come again. */
const PASSING_FAILURES: readonly ErrorKind[] = ['connection', 'locked', 'bug'];

interface OperationDialogProps {
  form: OperationForm;
  table: Table;
  target: CommandTarget;
}

function whyNoRule(scope: Scope): string | undefined {
  if ('keys' in scope) return 'not for selected rows';
  return scope.search.inText && 'not for a search in a text';
}

function mainLabel({ verb }: OperationForm, preview: OperationPreview | undefined, keep: boolean): string {
  if (verb) return verb;
  if (preview && preview.count > 0) return `Change ${plural(preview.count, 'cell')}`;
  return preview && keep ? 'Keep as a rule' : 'Change';
}

/** Brings the fields into view that the table did not have before, since they land beyond the last column. */
function showNewFields(before: Table): void {
  const { fields = [] } = useTables.getState().current ?? {};
  // From the last, so that the cursor ends on the first.
  for (const { name } of fields.slice(before.fields.length).reverse()) void runCommand('show-field', { field: name });
}

export function OperationDialog(props: OperationDialogProps): ReactNode {
  const { form, table, target } = props;
  // A field that was asked for stays, also if it does not suit: the preview then says why.
  const offered = table.fields.filter((field) => field.name === target.field || (form.suits?.(field, table) ?? true));
  const named = (name: string | null): Field | undefined => offered.find((field) => field.name === name);
  const [chosen, choose] = useState(() => named(target.field ?? useGrid.getState().chosenField) ?? offered[0]);
  if (!chosen) return null;
  // So does one that someone renames or deletes meanwhile, for what was entered is not meant for any other.
  const field = named(chosen.name) ?? chosen;
  const fields = offered.includes(field) ? offered : [field, ...offered];
  return <FormOnField {...props} fields={fields} field={field} onFieldChange={choose} />;
}

interface FormOnFieldProps extends OperationDialogProps {
  fields: Field[];
  field: Field;
  onFieldChange: (field: Field) => void;
}

/** What every operation's dialog has: a field, a set of rows, and a count with a sample that comes before the write. */
function FormOnField({ form, table, target, fields, field, onFieldChange }: FormOnFieldProps): ReactNode {
  const context = { table, field, zone: useZone() };
  const [settings, setSettings] = useState(() => form.start({ ...context, path: target.path }));
  const [wantsRule, setWantsRule] = useState(form.rule === 'ticked');
  /** What the user asked for that would drop their choices, while the question about that is open. */
  const [dropping, setDropping] = useState<{ goAhead: () => void } | null>(null);
  const rows = useScope(form.reshapes ? 'all' : (form.rows?.(settings) ?? 'narrowest'));
  const writing = useRef<AbortController>(null);
  const { run, pending, failure, clearFailure } = useAction();

  const operation = form.operation(settings, context);
  const keep = wantsRule && whyNoRule(rows.value) === undefined;
  const request = typeof operation === 'string' ? null : { table: refOf(table), operation, scope: rows.value };
  const hasPreview = form.summary !== null;
  const preview = useCall('operation.preview', hasPreview && !pending ? request : null, { delay: TYPING_PAUSE_MS });
  const shown = preview.loading ? undefined : preview.data;
  const hasWork = shown !== undefined && (shown.count > 0 || form.verb !== undefined || keep);
  const canApply = request !== null && !preview.failure && (hasWork || form.isHarmless === true);

  async function apply(): Promise<void> {
    if (!canApply) return;
    await editsSent();
    writing.current = new AbortController();
    const input = { ...request, keep, fingerprint: shown?.fingerprint };
    const written = call('operation.apply', input, writing.current).then(() => {
      // Before the form's lists are loaded again, since the user may go on as soon as they show.
      if (form.rounds) setSettings((earlier) => form.start({ ...context, earlier }));
    });
    await recorded(written).finally(() => {
      writing.current = null;
    });
    if (form.rounds) return;
    // The grid cannot take the focus until the dialog has gone.
    flushSync(closeDialog);
    showNewFields(table);
  }
  function unlessChoicesAreLost(goAhead: () => void): void {
    if (form.rounds?.hasChoices(settings)) setDropping({ goAhead });
    else goAhead();
  }
  function chooseField(name: string): void {
    const other = fields.find((each) => each.name === name) ?? field;
    onFieldChange(other);
    setSettings(form.start({ ...context, field: other, earlier: settings }));
  }
  const cancel = (): void => (writing.current ? writing.current.abort() : unlessChoicesAreLost(closeDialog));

  const footer = (
    <>
      {form.rule && (
        <Checkbox isSelected={keep} isDisabled={whyNoRule(rows.value) !== undefined} onChange={setWantsRule}>
          Also do this to later files{' '}
          {whyNoRule(rows.value) && <span className="muted">({whyNoRule(rows.value)})</span>}
        </Checkbox>
      )}
      <span className="spacer" />
      <Button onPress={cancel}>{pending ? 'Stop' : form.rounds ? 'Close' : 'Cancel'}</Button>
      <Button
        type="submit"
        variant={form.isDanger ? 'danger' : 'primary'}
        isPending={pending}
        isDisabled={!canApply && !pending}
      >
        {mainLabel(form, preview.data, keep)}
      </Button>
    </>
  );
  return (
    <Dialog
      title={form.title}
      subtitle={form.explanation}
      size={hasPreview ? 'medium' : 'small'}
      className={classes(hasPreview && 'operation-dialog')}
      onClose={cancel}
      onSubmit={() => run(apply)}
      footer={footer}
    >
      {form.suits && !form.choosesFields && (
        <div className={classes(hasPreview && 'side-by-side')}>
          <Select
            label="Field"
            options={fields.map(({ name }) => ({ value: name, label: name }))}
            value={field.name}
            autoFocus={!form.Inputs}
            onChange={(name) => unlessChoicesAreLost(() => chooseField(name))}
          />
          {!form.reshapes && <Select label="Rows" {...rows.select} />}
        </div>
      )}
      {form.Inputs && (
        <form.Inputs
          {...context}
          scope={rows.value}
          settings={settings}
          onChange={(changed) => {
            clearFailure();
            setSettings((before) => ({ ...before, ...changed }));
          }}
        />
      )}
      <FailureNote
        failure={preview.failure ?? failure}
        onRetry={preview.failure && PASSING_FAILURES.includes(preview.failure.kind) ? preview.reload : undefined}
      />
      {pending && hasPreview && <ProgressBar label={form.title} fraction={null} />}
      {form.summary !== null && !preview.failure && (
        <Preview
          hint={
            pending
              ? 'Writing… Stop leaves the table as it was.'
              : typeof operation === 'string'
                ? operation
                : undefined
          }
          preview={preview.data}
          summary={form.summary}
          loading={preview.loading}
        />
      )}
      {dropping && <DropChoicesDialog {...dropping} onClose={() => setDropping(null)} />}
    </Dialog>
  );
}

function DropChoicesDialog({ goAhead, onClose }: { goAhead: () => void; onClose: () => void }): ReactNode {
  function discard(): void {
    onClose();
    goAhead();
  }
  const footer = (
    <>
      <Button onPress={discard}>Discard them</Button>
      <Button variant="primary" autoFocus onPress={onClose}>
        Keep working
      </Button>
    </>
  );
  return (
    <Dialog
      title="Discard your choices?"
      subtitle="They have not been applied yet."
      onClose={onClose}
      footer={footer}
    />
  );
}
