import { type FormEvent, type ReactNode, useState } from 'react';
import type { CellProblem } from '../../../shared/rows';
import type { Cell } from '../../../shared/tables';
import { plural, shorten } from '../../../shared/wording';
import { displayOriginal } from '../../cells/display';
import { ValueEditor } from '../../cells/ValueEditor';
import { problemOf, rowNumber } from '../../session/rows';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { dismissProblem, fixSameOriginal } from '../../session/writes';
import { Button, Checkbox, describeOrigin, showFailure } from '../../ui';
import { Floating } from './Floating';
import { closeEditor, type EditedCell, isOpen, type Walk } from './open-editor';
import { useHeldKeys } from './type-ahead';
import { useCellDraft } from './useCellDraft';
import { continueWalk } from './walk';

/** The editor of a problem or an unknown cell, which goes on to the next one. */
export function GapForm({ edit, walk }: { edit: EditedCell; walk: Walk }): ReactNode {
  const { table, row, field, position } = edit;
  const problem = problemOf(row, field);
  const { editor, pending, read, write, attempt, leave } = useCellDraft(edit);
  const { form, holdingKeys } = useHeldKeys(edit);
  const [alsoSame, setAlsoSame] = useState(false);
  const others = useCall('problems.countSame', problem ? { table: refOf(table), problem: problem.id } : null).data;

  async function settle(value: Cell): Promise<void> {
    if (problem && value === null) await dismissProblem(problem.id, alsoSame);
    else if (problem && alsoSame) await fixSameOriginal(problem.id, value);
    else await write(value);
  }
  async function goOn(keys: string[]): Promise<void> {
    if (!isOpen(edit)) return;
    // The write is done, so this editor must not stay to offer it again.
    await continueWalk(walk, { row: row.key ?? '', field: field.name }, keys).catch((error) => {
      closeEditor();
      showFailure(error);
    });
  }

  function thenNext(work: () => Promise<void> = async () => {}): void {
    void attempt(() => holdingKeys((keys) => work().then(() => goOn(keys))));
  }

  const save = async (): Promise<void> => settle(read());
  function submit(event: FormEvent): void {
    event.preventDefault();
    thenNext(save);
  }

  const title = problem ? problemTitle(problem) : `${field.name} is unknown`;
  const origin = problem?.file ? describeOrigin(problem) : `Row ${rowNumber(table, row, position.index)}`;
  return (
    <Floating label={title} position={position} beside width={340} onEscape={closeEditor} onLeave={() => leave(save)}>
      <form className="gap-form" onSubmit={submit} aria-busy={pending} {...form}>
        <div>
          <h2>{title}</h2>
          <p className="small muted">{origin}</p>
        </div>
        <ValueEditor field={field} label={field.name} hideLabel {...editor} />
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
