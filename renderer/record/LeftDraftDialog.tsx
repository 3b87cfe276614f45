import { type ReactNode, useState } from 'react';
import { BLANK_DRAFT } from '../cells/draft';
import { ValueEditor } from '../cells/ValueEditor';
import { rowNumber } from '../session/rows';
import { saveCellsLater } from '../session/save-cells';
import { Button, Dialog } from '../ui';
import { type RowDraft, readDraft, trySaving, useDrafts, withField } from './drafts';

/** Asks about a wrong value that the user left behind in the Record tab. */
export function LeftDraftDialog(): ReactNode {
  const left = useDrafts((drafts) => drafts.left);
  return left && <Question left={left} />;
}

function Question({ left }: { left: RowDraft }): ReactNode {
  const { table, row, index, drafts, errors } = left;
  const [wrong] = useState(table.fields.filter(({ name }) => errors.has(name)));
  const [typed, setTyped] = useState(drafts);
  function discard(): void {
    const others = readDraft(left).edits.filter(({ field }) => !wrong.some(({ name }) => name === field));
    saveCellsLater(table, others);
    useDrafts.setState({ left: null });
  }
  const footer = (
    <>
      <Button onPress={discard}>Discard {wrong.length === 1 ? 'this value' : 'these values'}</Button>
      <Button variant="primary" type="submit">
        Save
      </Button>
    </>
  );
  const hasOthers = [...drafts.keys()].some((field) => !wrong.some(({ name }) => name === field));
  return (
    <Dialog
      title={`Row ${rowNumber(table, row, index)} is not saved yet`}
      subtitle={hasOthers && 'Your other changes to it are saved either way.'}
      onClose={discard}
      onSubmit={() => useDrafts.setState({ left: trySaving(left) })}
      footer={footer}
    >
      {wrong.map((field, place) => (
        <ValueEditor
          key={field.name}
          field={field}
          label={field.name}
          takeFocus={place === 0 ? 'end' : undefined}
          draft={typed.get(field.name) ?? BLANK_DRAFT}
          error={errors.get(field.name)}
          onChange={(draft) => {
            setTyped(new Map(typed).set(field.name, draft));
            useDrafts.setState({ left: withField(left, field, draft) });
          }}
        />
      ))}
    </Dialog>
  );
}
