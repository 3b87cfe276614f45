import { Lock } from 'lucide-react';
import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import type { Field } from '../../shared/tables';
import { plural, shorten } from '../../shared/wording';
import { CellValue } from '../cells/CellValue';
import { displayOriginal, typeLabel } from '../cells/display';
import { type Draft, draftOf } from '../cells/draft';
import { type JsonNode, rootOf } from '../cells/json/nodes';
import { ValueEditor } from '../cells/ValueEditor';
import { runCommand } from '../session/commands';
import { useGrid } from '../session/grid';
import { useZone } from '../session/preferences';
import { cellIn, correctionOf, problemOf, whyLocked } from '../session/rows';
import { Button } from '../ui';
import { CorrectionNote } from './CorrectionNote';
import { changeField, leaveForm, type ShownRow } from './drafts';
import { ValueTree } from './ValueTree';

interface RecordFieldProps {
  shown: ShownRow;
  field: Field;
  changed: Draft | undefined;
  error: string | undefined;
}

/** The tree reads the whole text again on each key. */
const LONGEST_AS_TREE = 500_000;

/** Null where a tree would have no branch to show. */
function treeRoot({ type }: Field, text: string): JsonNode | null {
  const root = type === 'jsonb' && text.length <= LONGEST_AS_TREE ? rootOf(text) : null;
  return root && root.children().length > 0 ? root : null;
}

export function RecordField({ shown, field, changed, error }: RecordFieldProps): ReactNode {
  const { table, row } = shown;
  const zone = useZone();
  const cell = cellIn(table, row, field);
  const stored = useMemo(() => draftOf(field.type, cell, zone), [field, cell, zone]);
  const draft = changed ?? stored;
  const root = useMemo(() => treeRoot(field, draft.text), [field, draft.text]);
  // JSON that is being typed keeps its editor, though it may have become something that a tree can show.
  const [editedAsJson, setEditedAsJson] = useState<{ row: string | null; wasAsked: boolean } | null>(null);
  const asJson = editedAsJson?.row === row.key ? editedAsJson : null;
  const box = useRef<HTMLDivElement>(null);
  const hasCursor = useGrid(({ chosenField }) => chosenField === field.name);
  useEffect(() => {
    if (hasCursor) box.current?.scrollIntoView({ block: 'nearest' });
  }, [hasCursor]);
  const problem = problemOf(row, field);
  const correction = correctionOf(row, field);
  const locked = whyLocked(table, field);
  const canExtract = table.own && !table.readOnlyReason;
  const label = (
    <>
      {field.name}{' '}
      <span className="small muted">
        {root?.kind === 'list' ? plural(root.children().length, 'item') : typeLabel(field, zone)}
      </span>{' '}
      {locked && <Lock size={10} className="muted" role="img" aria-label={locked} />}
    </>
  );
  function extract(path?: string[]): void {
    leaveForm();
    void runCommand('field.extract', { field: field.name, path });
  }
  function onChange(next: Draft): void {
    if (field.type === 'jsonb' && !asJson) setEditedAsJson({ row: row.key, wasAsked: false });
    changeField(shown, field, next);
  }
  const tree = {
    json: draft.text,
    onChange: locked ? undefined : (text: string) => changeField(shown, field, { ...draft, text }),
    onExtract: canExtract ? extract : undefined,
  };
  const showsTree = root !== null && !asJson;

  return (
    <div ref={box} className="field record-field" data-changed={changed && true}>
      {showsTree || locked ? (
        <span className="field-label" title={locked ?? undefined}>
          {label}
        </span>
      ) : (
        <ValueEditor
          field={field}
          label={label}
          draft={draft}
          error={error}
          takeFocus={asJson?.wasAsked ? 'end' : undefined}
          onChange={onChange}
        />
      )}
      {showsTree && (
        <div className="value-tree">
          <ValueTree tree={tree} node={root} path={[]} label={field.name} />
        </div>
      )}
      {showsTree && error && <p className="field-error">{error}</p>}
      {!showsTree && locked && (
        <div className="record-value">{stored.text || <CellValue type={field.type} cell={cell} />}</div>
      )}
      {(root || asJson) && !locked && (
        <div className="row tree-actions">
          {canExtract && (
            <Button variant="link" onPress={() => extract()}>
              Make a field from this…
            </Button>
          )}
          <span className="spacer" />
          <Button
            variant="link"
            isDisabled={!root}
            onPress={() => setEditedAsJson(asJson ? null : { row: row.key, wasAsked: true })}
          >
            {asJson ? 'Show as a tree' : 'Edit as JSON'}
          </Button>
        </div>
      )}
      {problem && (
        <p className="record-problem">
          {shorten(displayOriginal(problem.original), 120)} {problem.reason}
        </p>
      )}
      {correction && <CorrectionNote shown={shown} field={field} correction={correction} />}
    </div>
  );
}
