import { type ReactNode, useRef } from 'react';
import type { Fix, FixPreview } from '../../shared/corrections';
import type { Field, Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { call } from '../api';
import { closeDialog } from '../session/dialogs';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { recorded } from '../session/writes';
import { Button, Dialog, FailureNote, Select, useAction } from '../ui';
import { FixSample } from './FixSample';
import type { ScopeChoice } from './useScope';

interface FixFrameProps {
  title: string;
  subtitle: string;
  table: Table;
  fields: Field[];
  field: Field;
  onFieldChange: (name: string) => void;
  scope: ScopeChoice;
  /** The fix, or a sentence that says what it still needs. */
  fix: Fix | string;
  onApplied: () => void;
  closeLabel?: string;
  children: ReactNode;
}

const TYPING_PAUSE_MS = 150;

function applyLabel(fix: Fix | string, preview: FixPreview | undefined): string {
  if (typeof fix !== 'string' && fix.kind === 'retype') return 'Change type';
  return preview && preview.count > 0 ? `Change ${plural(preview.count, 'cell')}` : 'Change';
}

/** What every bulk fix has: a field, a set of rows, and a count with a sample that comes before the write. */
export function FixFrame({ table, fields, field, scope, fix, children, ...props }: FixFrameProps): ReactNode {
  const isRetype = typeof fix !== 'string' && fix.kind === 'retype';
  const request = typeof fix === 'string' ? null : { table: refOf(table), field: field.name, scope: scope.value, fix };
  const preview = useCall('fix.preview', request, { delay: TYPING_PAUSE_MS });
  const { run, pending, failure } = useAction();
  const writing = useRef<AbortController>(null);
  const shown = preview.loading ? undefined : preview.data;
  const canApply = shown !== undefined && (shown.count > 0 || isRetype);

  async function apply(): Promise<void> {
    if (!request || !canApply) return;
    writing.current = new AbortController();
    try {
      await recorded(call('fix.apply', { ...request, fingerprint: shown.fingerprint }, writing.current));
      props.onApplied();
    } finally {
      writing.current = null;
      preview.reload();
    }
  }
  const cancel = (): void => (writing.current ? writing.current.abort() : closeDialog());

  return (
    <Dialog
      title={props.title}
      subtitle={props.subtitle}
      size="medium"
      className="fix-dialog"
      onClose={cancel}
      onSubmit={() => run(apply)}
      footer={
        <>
          <Button onPress={cancel}>{pending ? 'Stop' : (props.closeLabel ?? 'Cancel')}</Button>
          <Button type="submit" variant="primary" isPending={pending} isDisabled={!canApply && !pending}>
            {applyLabel(fix, preview.data)}
          </Button>
        </>
      }
    >
      <div className="side-by-side">
        <Select
          label="Field"
          options={fields.map(({ name }) => ({ value: name, label: name }))}
          value={field.name}
          onChange={props.onFieldChange}
        />
        <Select label="Rows" {...scope.select} />
      </div>
      {children}
      <FailureNote failure={failure} />
      {preview.failure ? (
        <FailureNote failure={preview.failure} onRetry={preview.reload} />
      ) : (
        <FixSample fix={fix} preview={preview.data} loading={preview.loading} />
      )}
    </Dialog>
  );
}
