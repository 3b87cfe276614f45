import { type FormEvent, type ReactNode, useState } from 'react';
import type { CellProblem } from '../../../shared/rows';
import type { Cell } from '../../../shared/tables';
import { plural, shorten } from '../../../shared/wording';
import { displayOriginal } from '../../cells/display';
import { ValueEditor } from '../../cells/ValueEditor';
import { keepInPlace } from '../../session/results';
import { cellIn, problemOf, rowNumber } from '../../session/rows';
import { saveCells, saveCellsLater } from '../../session/save-cells';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { dismissProblem, fixSameOriginal } from '../../session/writes';
import { Button, Checkbox, describeFailure, describeOrigin, holdKeys, showFailure, useAction } from '../../ui';
import { Floating } from './Floating';
import { closeEditor, type EditedCell, isOpen, type Walk } from './open-editor';
import { useCellDraft } from './useCellDraft';
import { continueWalk } from './walk';

/** A short original is selected, to be typed over. A longer one is worth keeping, so a stray key must not wipe it. */
const LONGEST_TYPED_OVER = 24;

/** The editor of a problem or an unknown cell, which goes on to the next one. */
export function GapForm({ edit, walk }: { edit: EditedCell; walk: Walk }): ReactNode {
  const { table, row, field, position } = edit;
  const problem = problemOf(row, field);
  const { draft, setDraft, isChanged, read } = useCellDraft(edit);
  const { run, pending, failure, clearFailure } = useAction();
  const [takeFocus] = useState<'end' | 'select'>(draft.text.length > LONGEST_TYPED_OVER ? 'end' : 'select');
  const [alsoSame, setAlsoSame] = useState(false);
  const others = useCall('problems.countSame', problem ? { table: refOf(table), problem: problem.id } : null).data;

  async function settle(value: Cell): Promise<void> {
    const key = row.key ?? '';
    keepInPlace(table, [key]);
    if (problem && value === null) await dismissProblem(problem.id, alsoSame);
    else if (problem && alsoSame) await fixSameOriginal(problem.id, value);
    else await saveCells(table, [{ row: key, field: field.name, expected: cellIn(table, row, field), value }]);
  }
  const save = async (): Promise<void> => settle(read().value);

  /** If the work fails, the editor says why and keeps what was typed. Keys that come meanwhile are for the next cell. */
  function thenNext(work: () => Promise<void> = async () => {}): void {
    async function steps(): Promise<void> {
      await work();
      if (!isOpen(edit)) return;
      await continueWalk(walk, { row: row.key ?? '', field: field.name }).catch((error) => {
        // The write is done, so this editor must not stay to offer it again.
        closeEditor();
        throw error;
      });
    }
    function fail(error: unknown): void {
      if (isOpen(edit)) throw error;
      showFailure(error);
    }
    void run(() => holdKeys(steps).catch(fail));
  }
  function submit(event: FormEvent): void {
    event.preventDefault();
    thenNext(save);
  }
  /** The press goes on only if the value is right, so that it lands where the user pointed. */
  function leave(): boolean {
    if (pending) return false;
    try {
      const value = isChanged ? read().value : undefined;
      if (value !== undefined && (value === null || alsoSame)) settle(value).catch(showFailure);
      else if (value !== undefined) saveCellsLater(table, [read()]);
    } catch (error) {
      void run(() => Promise.reject(error));
      return false;
    }
    closeEditor({ refocus: false });
    return true;
  }

  const title = problem ? problemTitle(problem) : `${field.name} is unknown`;
  const origin = problem?.file ? describeOrigin(problem) : `Row ${rowNumber(table, row, position.index)}`;
  return (
    <Floating label={title} position={position} beside width={340} onEscape={closeEditor} onLeave={leave}>
      <form className="gap-form" onSubmit={submit} aria-busy={pending}>
        <div>
          <h2>{title}</h2>
          <p className="small muted">{origin}</p>
        </div>
        <ValueEditor
          field={field}
          label={field.name}
          hideLabel
          takeFocus={takeFocus}
          draft={draft}
          onChange={(next) => {
            clearFailure();
            setDraft(next);
          }}
          error={failure && describeFailure(failure)}
        />
        {problem && others !== undefined && others > 0 && (
          <Checkbox isSelected={alsoSame} onChange={setAlsoSame}>
            Also the {others === 1 ? 'other cell that says' : `${plural(others, 'other cell')} that say`}{' '}
            {shorten(displayOriginal(problem.original), 40)}
          </Checkbox>
        )}
        <div className="row">
          <Button onPress={() => thenNext(() => settle(null))}>Leave unknown</Button>
          {problem && (
            <Button variant="quiet" onPress={() => thenNext()}>
              Skip
            </Button>
          )}
          <span className="spacer" />
          <Button variant="primary" type="submit">
            Save and next <span aria-hidden>↵</span>
          </Button>
        </div>
      </form>
    </Floating>
  );
}

function problemTitle({ original, reason }: CellProblem): string {
  return `${shorten(displayOriginal(original), 120)} ${reason}`;
}
