export const rowChanges: string = `
  -- A row for each statement that wrote to a table with tag fields, so that an index in memory can catch up. The marks
  -- are random, and their sum is the table's version.
  create table tagwell.row_changes (
    table_id integer not null,
    mark numeric not null,
    -- Null if the rows are too many to list, or if this stands for older changes.
    row_numbers bigint[],
    at timestamptz not null default clock_timestamp(),
    primary key (table_id, mark)
  );

  create function tagwell.note_row_change(id integer, touched bigint[]) returns void language plpgsql as $$
  declare
    new_mark bigint := hashtextextended(gen_random_uuid()::text, 0);
  begin
    insert into tagwell.row_changes values (id, new_mark, touched);
    -- About one write in 64 merges all but the latest changes into one, whose mark keeps the sum. Only where that can
    -- neither wait for another writer nor fail to serialize.
    if new_mark & 63 = 0 and current_setting('transaction_isolation') = 'read committed' then
      if pg_try_advisory_xact_lock('tagwell.row_changes'::regclass::integer, id) then
        with gone as (
          delete from tagwell.row_changes where table_id = id and mark in (
            select mark from tagwell.row_changes where table_id = id order by at desc offset 128)
          returning mark, at)
        insert into tagwell.row_changes select id, sum(mark), null, min(at) from gone having count(*) > 0;
      end if;
    end if;
  end $$;

  -- As before, but it first notes which rows the statement touched.
  create or replace function tagwell.count_tags() returns trigger language plpgsql
  security definer set search_path = pg_catalog, pg_temp set jit = off set work_mem = '64MB' as $$
  declare
    counted_id integer := (select id from tagwell.tables where relation = tg_relid);
    lists text := case tg_op
      when 'INSERT' then 'select %1$I as list, 1 as sign from new_rows'
      when 'DELETE' then 'select %1$I as list, -1 as sign from old_rows'
      -- Whole lists cancel out first, so an update of other fields unpacks none.
      else 'select list, sum(sign) as sign
        from (select %1$I as list, 1 as sign from new_rows union all select %1$I, -1 from old_rows) both_sides
        group by list having sum(sign) <> 0' end;
    counted record;
    appended bigint;
    total bigint := 0;
    new_stamp uuid := gen_random_uuid();
    touched bigint[];
  begin
    if tg_op <> 'TRUNCATE' and exists (
      select from pg_attribute where attrelid = tg_relid and attname = '_row' and atttypid = 'bigint'::regtype
    ) then
      execute format('select array(%s limit 5001)', case tg_op
        when 'INSERT' then 'select _row from new_rows'
        when 'DELETE' then 'select _row from old_rows'
        else 'select _row from new_rows union all select _row from old_rows' end) into touched;
    end if;
    if counted_id is not null and touched is distinct from '{}' then
      perform tagwell.note_row_change(counted_id, case when cardinality(touched) <= 5000 then touched end);
    end if;
    if tg_op = 'TRUNCATE' then
      delete from tagwell.tag_counts where table_id = counted_id;
      get diagnostics total = row_count;
    else
      for counted in
        select f.field, a.attname from tagwell.counted_fields f
          join pg_attribute a on a.attrelid = tg_relid and a.attnum = f.column_number and a.atttypid = 'text[]'::regtype
        where f.table_id = counted_id
      loop
        -- A change of zero is appended too, so that the stamps also tell of a list that only came to repeat a tag.
        execute format('insert into tagwell.tag_counts select $1, $2, tag, sum(sign)
          from (' || lists || ') changed, lateral (select distinct unnest(list) as tag) tags
          where tag is not null group by tag', counted.attname) using counted_id, counted.field;
        get diagnostics appended = row_count;
        total := total + appended;
      end loop;
    end if;
    if total = 0 then return null; end if;
    insert into tagwell.tag_stamps values (counted_id, new_stamp);
    -- Compacts by lot: about one small write in 500, and every large one. Only where that can neither wait for
    -- another writer nor fail to serialize.
    if (hashtext(new_stamp::text) & 16383) < total + 32 and current_setting('transaction_isolation') = 'read committed' then
      if pg_try_advisory_xact_lock('tagwell.tag_counts'::regclass::integer, counted_id) then
        perform tagwell.compact_tag_counts(counted_id);
      end if;
    end if;
    return null;
  end $$;
`;
