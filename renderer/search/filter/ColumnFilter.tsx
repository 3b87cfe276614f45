import { type FormEvent, type ReactNode, useMemo, useState } from 'react';
import { isTime } from '../../../shared/query/describe';
import { columnFilterOf, termState, writeFilter } from '../../../shared/query/edit';
import { namesFieldOf, subjectName, subjectNamed } from '../../../shared/query/fields';
import { rangeEnds, type Term, tokenize } from '../../../shared/query/tokens';
import { writeUnknown, writeValue, writeWord } from '../../../shared/query/write';
import type { Search } from '../../../shared/rows';
import { type Field, isNumberType, type Table } from '../../../shared/tables';
import { formatCount, plural } from '../../../shared/wording';
import { closeDialog } from '../../session/dialogs';
import { checkQuery, editQuery, useSearch } from '../../session/search';
import { pathsOf, usePaths } from '../../session/search-paths';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import {
  Button,
  Checkbox,
  FailureNote,
  Popover,
  Select,
  Spinner,
  TextField,
  useAction,
  useReturnOfFocus,
} from '../../ui';
import { shownValue } from '../summary/CountRow';
import './column-filter.css';

const MOST_VALUES = 100;
const TYPING_DELAY_MS = 120;

/** The filter of one field or path, as the query now has it. */
interface Choices {
  table: Table;
  name: string;
  /** The search without this filter, whose rows the counts are of. */
  others: Search;
  chosen: string[];
  /** `keep` picks the present choices that stay beside `added`. */
  change(keep: (choice: string) => boolean, added?: string): void;
}

function useChoices(table: Table, name: string): Choices {
  const search = useSearch((state) => state.search);
  const isAbout = ({ field }: Term): boolean => {
    const subject = field && subjectNamed(table.fields, field.text);
    return subject ? subjectName(subject) === name : false;
  };
  const filterIn = (query: string) => columnFilterOf(query, isAbout, namesFieldOf(table.fields));
  const { choices, rest } = filterIn(search.query);
  const change: Choices['change'] = (keep, added) =>
    editQuery((query) => {
      const now = filterIn(query);
      return writeFilter({ ...now, choices: [...now.choices.filter(keep), ...(added ? [added] : [])] });
    });
  return { table, name, others: { ...search, query: rest }, chosen: choices, change };
}

function isAmong(choice: string, spellings: readonly string[]): boolean {
  return termState(choice, spellings) === 'included';
}

function Tick(props: {
  choices: Choices;
  terms: [string, ...string[]];
  count: number | undefined;
  children: ReactNode;
}): ReactNode {
  const { choices, terms, count, children } = props;
  const isOn = choices.chosen.some((choice) => isAmong(choice, terms));
  // The query changes only once it has been checked, and the tick must not wait for that.
  const [asked, setAsked] = useState<{ isOn: boolean; was: boolean } | null>(null);
  if (asked && asked.was !== isOn) setAsked(null);
  function toggle(wanted: boolean): void {
    setAsked({ isOn: wanted, was: isOn });
    // Beside any other choice, "known" would let every known value through.
    const dropped = [...terms, `${writeWord(choices.name)}:known`];
    choices.change((choice) => !isAmong(choice, dropped), wanted ? terms[0] : undefined);
  }
  return (
    <li>
      <Checkbox isSelected={asked?.isOn ?? isOn} onChange={toggle}>
        {children} <span className="muted numeric">{count === undefined ? '' : formatCount(count)}</span>
      </Checkbox>
    </li>
  );
}

function ValueTicks({ choices }: { choices: Choices }): ReactNode {
  const [containing, setContaining] = useState('');
  const { table, name, others } = choices;
  const input = { table: refOf(table), search: others, field: name, limit: MOST_VALUES, containing };
  const { data, failure, reload } = useCall('search.values', input, { delay: containing === '' ? 0 : TYPING_DELAY_MS });
  const isYesOrNo = table.fields.some((field) => field.name === name && field.type === 'boolean');
  return (
    <>
      {!isYesOrNo && (
        <TextField
          label="Find a value"
          hideLabel
          placeholder="Find a value"
          value={containing}
          onChange={setContaining}
          autoFocus
        />
      )}
      <FailureNote failure={failure} onRetry={reload} />
      {!data && !failure && <Spinner label="Counting the values" />}
      {data?.bars.length === 0 && (
        <p className="muted">{containing === '' ? 'These rows have no values here.' : 'No value contains that.'}</p>
      )}
      <ul className="filter-ticks filter-values" aria-label="Values">
        {data?.bars.map(({ label, query, count }) => (
          <Tick key={query} choices={choices} terms={[query]} count={count}>
            <span className="truncate spacer" title={label}>
              {shownValue(label)}
            </span>
          </Tick>
        ))}
        {data && data.distinct > data.bars.length && (
          <li className="muted">and {plural(data.distinct - data.bars.length, 'more value')}</li>
        )}
      </ul>
    </>
  );
}

/** The ends of the range that a term asks for, if it is a range with its ends included. */
function endsOf(choice: string): [string, string] | undefined {
  const [term] = tokenize(choice);
  if (term?.kind !== 'term' || !/\d/.test(term.value.text)) return undefined;
  const { text } = term.value;
  const ends = { ':': rangeEnds(term) ?? [text, text], '>=': [text, ''], '<=': ['', text] } satisfies Record<
    string,
    [string, string]
  >;
  return term.operator in ends ? ends[term.operator as keyof typeof ends] : undefined;
}

function writeRange(name: string, from: string, to: string): string | undefined {
  if (from === '' && to === '') return undefined;
  if (from === '' || to === '') return `${writeWord(name)}${from ? '>=' : '<='}${writeValue(from || to)}`;
  const range = `${from}..${to}`;
  return `${writeWord(name)}:${/[\s"()*]/.test(range) ? writeValue(range) : range}`;
}

function RangeForm(props: {
  choices: Choices;
  isDate: boolean;
  unknown: string[];
  limits: [string, string];
}): ReactNode {
  const { choices, isDate, unknown, limits } = props;
  const [[from, to], setEnds] = useState(() => choices.chosen.map(endsOf).find(Boolean) ?? ['', '']);
  const { run, pending, failure } = useAction();
  async function apply(): Promise<void> {
    const range = writeRange(choices.name, from.trim(), to.trim());
    if (range) await checkQuery(choices.table, range);
    choices.change((choice) => isAmong(choice, unknown), range);
    closeDialog();
  }
  function submit(event: FormEvent): void {
    event.preventDefault();
    void run(apply);
  }
  return (
    <form className="stack" onSubmit={submit}>
      <div className="filter-range">
        <TextField
          label="From"
          placeholder={limits[0]}
          value={from}
          onChange={(text) => setEnds([text, to])}
          autoFocus
        />
        <TextField label="To" placeholder={limits[1]} value={to} onChange={(text) => setEnds([from, text])} />
      </div>
      <FailureNote failure={failure} />
      <div className="row">
        <span className="muted small spacer">
          {isDate && 'A year, a month such as 2024-03, or a day. '}Both ends count, and one may stay empty.
        </span>
        <Button type="submit" variant="primary" isPending={pending}>
          Apply
        </Button>
      </div>
    </form>
  );
}

function Filter(props: { table: Table; field: Field; name: string; kind: 'number' | 'date' | 'text' }): ReactNode {
  const { table, field, name, kind } = props;
  const choices = useChoices(table, name);
  const { data } = useCall('search.profile', { table: refOf(table), search: choices.others, field: name });
  const unknown: [string, string] = [writeUnknown(name, field.type), `${writeWord(name)}:null`];
  const limits: [string, string] = data?.kind === 'histogram' ? [data.least, data.greatest] : ['', ''];
  function clear(): void {
    choices.change(() => false);
    closeDialog();
  }
  return (
    <>
      {kind === 'text' ? (
        <ValueTicks choices={choices} />
      ) : (
        <RangeForm choices={choices} isDate={kind === 'date'} unknown={unknown} limits={limits} />
      )}
      <ul className="filter-ticks filter-parts" aria-label="Known or unknown">
        <Tick choices={choices} terms={[`${writeWord(name)}:known`]} count={data?.parts.known}>
          <span className="spacer">Any known value</span>
        </Tick>
        <Tick choices={choices} terms={unknown} count={data && data.parts.unknown + data.parts.problems}>
          <span className="spacer">Unknown</span>
        </Tick>
      </ul>
      <div className="row">
        <Button variant="quiet" isDisabled={choices.chosen.length === 0} onPress={clear}>
          Clear the filter
        </Button>
        <span className="spacer" />
        <Button onPress={closeDialog}>Close</Button>
      </div>
    </>
  );
}

/** A JSON field is filtered by one of its paths. */
function JsonFilter({ table, field }: { table: Table; field: Field }): ReactNode {
  const all = usePaths(table);
  const [chosen, setChosen] = useState<string | null>(null);
  const query = useSearch((state) => state.search.query);
  if (!all) return <Spinner label="Looking inside" />;
  const paths = pathsOf(all, field.name);
  const path = paths.find(({ name }) => (chosen === null ? query.includes(name) : name === chosen)) ?? paths[0];
  if (!path) return <Filter table={table} field={field} name={field.name} kind="text" />;
  return (
    <>
      <Select
        label="Path"
        hideLabel
        options={paths.map(({ name }) => ({ value: name, label: name }))}
        value={path.name}
        onChange={setChosen}
      />
      <Filter key={path.name} table={table} field={field} name={path.name} kind={path.kind} />
    </>
  );
}

/** A filter that suits a column's type, under its header. It has no state of its own: it reads and writes the query. */
export function ColumnFilter({ table, name }: { table: Table; name: string }): ReactNode {
  useReturnOfFocus();
  const position = table.fields.findIndex((each) => each.name === name);
  const field = table.fields[position];
  const anchor = useMemo(
    () => ({
      current: document.querySelector(`.ag-header-cell[col-id="c${position}"]`) ?? document.querySelector('.query-box'),
    }),
    [position],
  );
  if (!field) return null;
  const kind = isNumberType(field.type) ? 'number' : isTime(field) ? 'date' : 'text';
  return (
    <Popover
      label={`Filter by ${name}`}
      className="column-filter"
      triggerRef={anchor}
      isOpen
      onOpenChange={closeDialog}
    >
      <h2 className="truncate">Filter by {name}</h2>
      {field.type === 'jsonb' ? (
        <JsonFilter table={table} field={field} />
      ) : (
        <Filter table={table} field={field} name={name} kind={kind} />
      )}
    </Popover>
  );
}
