export const identity: string = `
  -- Stays the same for as long as this database does, and is another in a copy that was restored from a dump.
  create function tagwell.home() returns text language sql stable as $$
    select pg_catalog.concat_ws(' ', (select oid from pg_catalog.pg_database where datname = pg_catalog.current_database()), oid, xmin)
    from pg_catalog.pg_namespace where nspname = 'tagwell'
  $$;

  alter table tagwell.tables
    -- Null once the table is known to be gone, so that its number cannot come to mean another.
    alter relation drop not null,
    -- Where, under which number and under which name Tagwell last wrote to it. A dump keeps none of Postgres's numbers.
    add seen_home text,
    add seen_oid oid,
    add seen_name text,
    -- The latest entry of its history at the time when another program last emptied it.
    add emptied_after bigint;
  update tagwell.tables r set relation = null
  where not exists (select from pg_class where oid = r.relation)
    or (own and not exists (select from pg_attribute where attrelid = r.relation and attname = '_row')
      and not exists (select from pg_constraint where conrelid = r.relation and conname = 'tagwell_' || r.id || '_key'));
  update tagwell.tables r set seen_home = tagwell.home(), seen_oid = c.oid, seen_name = c.relname
  from pg_class c where c.oid = r.relation;

  alter table tagwell.fields replica identity full;
  alter table tagwell.fields
    drop constraint fields_pkey,
    -- Counts from 1 within its table, and is never given twice.
    add id integer,
    -- The column as Tagwell last saw it. The number is null while the field has no column.
    add column_number smallint,
    add column_type text,
    -- The name by which the history of format 4 knows it.
    add released_name text,
    -- What the user did to it, for the next file: added it, deleted it, or chose its type and conversion (as JSON).
    add is_added boolean not null default false,
    add is_deleted boolean not null default false,
    add reading text;
  update tagwell.fields f set column_number = a.attnum
  from tagwell.tables r join pg_attribute a on a.attrelid = r.relation
  where r.id = f.table_id and a.attname = f.name and a.attnum > 0;
  -- An own table has a note on every field, so one note without a column and one column without a note are a rename.
  with unnoted as (
    select r.id, min(a.attnum) as attnum from tagwell.tables r join pg_attribute a on a.attrelid = r.relation
    where r.own and a.attnum > 0 and not a.attisdropped and a.attname <> '_row'
      and not exists (select from tagwell.fields where table_id = r.id and column_number = a.attnum)
    group by r.id having count(*) = 1)
  update tagwell.fields f set column_number = unnoted.attnum from unnoted
  where f.table_id = unnoted.id and f.column_number is null
    and (select count(*) from tagwell.fields where table_id = f.table_id and column_number is null) = 1;
  insert into tagwell.fields (table_id, name, column_number)
  select r.id, a.attname, a.attnum from tagwell.tables r join pg_attribute a on a.attrelid = r.relation
  where a.attnum > 0 and not a.attisdropped and not (r.own and a.attname = '_row')
    and not exists (select from tagwell.fields where table_id = r.id and column_number = a.attnum);
  update tagwell.fields f set id = numbered.id, released_name = f.name, column_type = (
      select format_type(a.atttypid, a.atttypmod) from tagwell.tables r join pg_attribute a on a.attrelid = r.relation
      where r.id = f.table_id and a.attnum = f.column_number)
  from (select table_id, name, row_number() over (partition by table_id order by column_number, name) as id
    from tagwell.fields) numbered
  where (numbered.table_id, numbered.name) = (f.table_id, f.name);
  alter table tagwell.fields add primary key (table_id, id), replica identity default;

  -- Null for a key that has no column. The name in "field" is the one that it had when the problem arose.
  alter table tagwell.problems add field_id integer;
  update tagwell.problems p set field_id = f.id from tagwell.fields f where (f.table_id, f.name) = (p.table_id, p.field);

  -- What the user meant to do, as JSON, where that was an operation.
  alter table tagwell.history add operation text;

  -- What the table made of a value or a row that was put back, where a narrower type or a trigger altered it.
  alter table tagwell.history_cells add held text[] collate "C", replica identity full;
  alter table tagwell.history_rows add held text[] collate "C", replica identity full;

  -- A database that publishes all its tables refuses to update or delete in one that has neither this nor a key.
  alter table tagwell.tag_counts replica identity full;
  alter table tagwell.tag_stamps replica identity full;

  -- Takes over from tag_keys, on which released indexes depend: white space in and around a tag no longer counts.
  create function tagwell.trimmed_tag_keys(tags text[]) returns text[] language sql immutable strict parallel safe as $$
    select array(
      select case when tag collate "C" ~ '[^\\x01-\\x7f]' then ''
        else left(btrim(regexp_replace(lower(tag collate "C"), '\\s+', ' ', 'g')), 200) end
      from unnest(tags) as tag) collate "default"
  $$;

  -- After a TRUNCATE, new rows may get the numbers of the old ones. It runs as its owner, as count_tags does.
  create function tagwell.forget_rows() returns trigger language plpgsql
  security definer set search_path = pg_catalog, pg_temp as $$
  declare
    emptied integer := (select id from tagwell.tables where relation = tg_relid);
  begin
    update tagwell.tables set emptied_after = (select max(id) from tagwell.history where table_id = emptied)
    where id = emptied;
    delete from tagwell.problems where table_id = emptied and row_key is not null;
    if to_regclass('tagwell.corrections') is not null then
      delete from tagwell.corrections where table_id = emptied;
      delete from tagwell.row_corrections where table_id = emptied and row_key is not null;
    end if;
    return null;
  end $$;

  do $$ declare own_table regclass; begin
    for own_table in
      select r.relation from tagwell.tables r join pg_class c on c.oid = r.relation
      where r.own and pg_has_role(c.relowner, 'usage')
    loop
      execute format('create trigger tell_tagwell_of_truncate after truncate on %1$s execute function tagwell.forget_rows();
        alter table %1$s enable always trigger tell_tagwell_of_truncate', own_table);
    end loop;
  end $$;
`;
