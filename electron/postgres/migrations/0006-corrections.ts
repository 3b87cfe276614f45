/** The steps of format 4, by table and field. Postgres cannot read JSON that spells U+0000 or half a character. */
const releasedSteps = String.raw`
  select h.table_id, h.id as entry_id, listed.position - 1 as step, h.at, h.user_name, listed.facts ->> 'kind' as kind,
    listed.facts, f.id as field_id,
    h.description like 'Mended line %' or exists (select from tagwell.imports where entry_id = h.id) as is_import,
    h.description like 'Mended line %' as is_mend
  from tagwell.history h
    cross join json_array_elements(regexp_replace(h.steps::text, E'\\\\u(0000|d[89a-f]..)', E'\\\\u0020', 'g')::json)
      with ordinality as listed (facts, position)
    left join tagwell.fields f on f.table_id = h.table_id and f.released_name = listed.facts ->> 'field'
  where not h.undone`;

/**
 * Replays the released history on the new tables, an entry at a time, as if each had been made by this release. Each
 * version so belongs to its entry, and goes when that is undone.
 */
const recoverFromHistory = `
  do $$ declare s record; begin
    for s in select * from (${releasedSteps}) steps order by entry_id, step loop
      if s.kind = 'cells' and s.field_id is not null then
        with changed as (select * from tagwell.history_cells where entry_id = s.entry_id and step = s.step),
          ended as (
            update tagwell.corrections c set is_open = false, closed_by = s.entry_id
            where table_id = s.table_id and field_id = s.field_id and is_open and row_key in (select row_key from changed)
            returning row_key, original, original_type, misfit),
          settled as (
            select distinct on (row_key) row_key, jsonb_build_object('original', original, 'reason', reason, 'file', file, 'line', line) as misfit
            from tagwell.problems where closed_by = s.entry_id and field_id = s.field_id order by row_key, id desc),
          known as (
            select row_key, new_value, coalesce(ended.original_type, s.facts ->> 'type') as original_type,
              case when ended.original_type is null then old_value else ended.original end as original,
              case when ended.original_type is not null then ended.misfit when old_value is null then settled.misfit end as misfit
            from changed full join ended using (row_key) full join settled using (row_key)
            where changed.entry_id is not null)
        insert into tagwell.corrections (table_id, row_key, field_id, original, original_type, misfit, is_dismissal, at, user_name, opened_by)
        select s.table_id, row_key, s.field_id, original, original_type, misfit, new_value is null and misfit is not null,
          s.at, s.user_name, s.entry_id
        from known where not s.is_import and (misfit is not null or new_value is distinct from original);
      elsif s.kind = 'rows' and (s.facts ->> 'added')::boolean then
        insert into tagwell.row_corrections (table_id, kind, row_key, opened_by)
        select s.table_id, 'added', row_key, s.entry_id from tagwell.history_rows
        where entry_id = s.entry_id and step = s.step and (s.is_mend or not s.is_import);
      elsif s.kind = 'rows' then
        with removed as (select * from tagwell.history_rows where entry_id = s.entry_id and step = s.step),
          ended as (
            update tagwell.corrections set is_open = false, closed_by = s.entry_id
            where table_id = s.table_id and is_open and row_key in (select row_key from removed)
            returning row_key, field_id, original),
          -- An import removes rows only to replace them all, which also ends what was noted of rows deleted before.
          unmarked as (
            update tagwell.row_corrections set is_open = false, closed_by = s.entry_id
            where table_id = s.table_id and is_open and (s.is_import or kind = 'added' and row_key in (select row_key from removed))
            returning row_key)
        insert into tagwell.row_corrections (table_id, kind, row_key, cells, originals, opened_by)
        select s.table_id, 'deleted', row_key, (
            select jsonb_object_agg(f.id, image[position])
            from json_array_elements_text(s.facts -> 'columns') with ordinality as columns (name, position)
              join tagwell.fields f on f.table_id = s.table_id and f.released_name = columns.name),
          coalesce(originals, '{}'), s.entry_id
        from removed
          left join (select row_key, jsonb_object_agg(field_id, original) as originals from ended group by 1) o using (row_key)
        where not s.is_import and row_key not in (select row_key from unmarked where row_key is not null);
      end if;
    end loop;
  end $$;

  -- Problems that were dismissed, and broken lines that were mended.
  insert into tagwell.corrections (table_id, row_key, field_id, original_type, misfit, is_dismissal, at, user_name, opened_by)
  select distinct on (p.table_id, p.row_key, p.field_id) p.table_id, p.row_key, p.field_id, 'other',
    jsonb_build_object('original', p.original, 'reason', p.reason, 'file', p.file, 'line', p.line), true, h.at, h.user_name, h.id
  from tagwell.problems p join tagwell.history h on h.id = p.closed_by
  where not h.undone and h.steps::text = '[]' and p.row_key is not null and p.field_id is not null
    and not exists (select from tagwell.corrections c
      where (c.table_id, c.row_key, c.field_id) = (p.table_id, p.row_key, p.field_id) and c.is_open)
    and not exists (select from tagwell.problems later
      where (later.table_id, later.row_key, later.field_id) = (p.table_id, p.row_key, p.field_id) and later.id > p.id)
    and not exists (select from tagwell.history later
      where later.table_id = h.table_id and later.id > h.id and not later.undone and later.description like 'Replaced all rows %');
  insert into tagwell.row_corrections (table_id, kind, misfit, opened_by)
  select p.table_id, 'dismissed', p.original, h.id from tagwell.problems p join tagwell.history h on h.id = p.closed_by
  where not h.undone and p.row_key is null and not exists (select from tagwell.imports where entry_id = h.id);`;

export const corrections: string = `
  -- One open row for each corrected cell. A row is never rewritten: an entry of the history closes it and opens
  -- another, as it does with problems, so that an undo only has to switch them. No foreign keys, for bulk fixes' sake.
  create table tagwell.corrections (
    table_id integer not null,
    row_key text not null,
    field_id integer not null,
    -- What the file said, as Postgres's text for it in the type that the field had then.
    original text collate "C",
    original_type text not null,
    -- Of a corrected list in which a rule's fix then renamed tags: the original with those new names.
    ruled_original text collate "C",
    -- Where the file's value did not fit: the problem's original, reason, file and line.
    misfit jsonb,
    -- The user only left such a cell unknown.
    is_dismissal boolean not null default false,
    -- A fix that was kept as a rule made it, so a later file's value takes its place without a conflict.
    by_rule boolean not null default false,
    -- Where a later file has a third value: that value, its type, and its misfit if it did not fit.
    conflict jsonb,
    at timestamptz not null default now(),
    user_name text not null,
    is_open boolean not null default true,
    opened_by bigint,
    closed_by bigint
  );
  alter table tagwell.corrections replica identity full;
  create index on tagwell.corrections (table_id, row_key) where is_open;
  create index on tagwell.corrections (table_id) where is_open and conflict is not null;
  create index on tagwell.corrections (opened_by);
  create index on tagwell.corrections (closed_by) where closed_by is not null;

  -- Rows that the user added or deleted, and dismissed problems that belong to no cell.
  create table tagwell.row_corrections (
    table_id integer not null,
    kind text not null check (kind in ('added', 'deleted', 'dismissed')),
    row_key text,
    -- Of a deleted row, by field id: its last values, and the originals of those that were corrected.
    cells jsonb,
    originals jsonb,
    -- Of a dismissed problem: its original.
    misfit text,
    is_open boolean not null default true,
    opened_by bigint,
    closed_by bigint
  );
  alter table tagwell.row_corrections replica identity full;
  create index on tagwell.row_corrections (table_id, row_key) where is_open;
  create index on tagwell.row_corrections (opened_by);
  create index on tagwell.row_corrections (closed_by) where closed_by is not null;

  ${recoverFromHistory}
`;
