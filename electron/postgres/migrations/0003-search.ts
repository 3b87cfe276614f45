export const search: string = `
  -- Changes to the number of rows that hold a tag: the sum is the count. Writers only append, so none waits for another.
  create table tagwell.tag_counts (
    table_id integer not null,
    field text not null,
    tag text not null,
    delta bigint not null
  );
  create index on tagwell.tag_counts (table_id);

  -- A row for each statement that changed a table's tags. While these stay the same, so do its counts.
  create table tagwell.tag_stamps (
    table_id integer not null,
    stamp uuid not null default gen_random_uuid()
  );
  create index on tagwell.tag_stamps (table_id);

  -- The fields that tag_counts covers. The seal names the catalogue's versions of the column and of the triggers,
  -- so it breaks if another program alters either, and the counts are then not believed.
  create table tagwell.counted_fields (
    table_id integer not null references tagwell.tables on delete cascade,
    field text not null,
    column_number smallint not null,
    seal text not null,
    primary key (table_id, field)
  );

  create table tagwell.saved_searches (
    table_id integer not null references tagwell.tables on delete cascade,
    name text not null,
    -- JSON: the query, and the text if there is one.
    search text not null,
    primary key (table_id, name)
  );

  create function tagwell.compact_tag_counts(id integer) returns void language sql as $$
    with gone as (
      delete from tagwell.tag_counts where table_id = id and (field, tag) in (
        select field, tag from tagwell.tag_counts where table_id = id group by field, tag having count(*) > 1)
      returning field, tag, delta)
    insert into tagwell.tag_counts select id, field, tag, sum(delta) from gone group by field, tag having sum(delta) <> 0;
    delete from tagwell.tag_stamps where table_id = id;
    insert into tagwell.tag_stamps (table_id) values (id);
  $$;

  -- Runs as its owner, since a role that may write the table need not have any right in this schema. It finds its
  -- columns anew each time, so one that was renamed, retyped or dropped never fails a write.
  create function tagwell.count_tags() returns trigger language plpgsql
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
  begin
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

  -- What the index offered for someone else's table holds. Tags beyond ASCII share one key, because SQL cannot fold
  -- them alike on every server.
  create function tagwell.tag_keys(tags text[]) returns text[] language sql immutable strict parallel safe as $$
    select array(
      select case when tag collate "C" ~ '[^\\x01-\\x7f]' then '' else left(lower(tag collate "C"), 200) end
      from unnest(tags) as tag) collate "default"
  $$;

  -- Sorts "item 2" before "item 10". A server without ICU does without.
  do $$ begin
    create collation tagwell.reading_order (provider = icu, locale = 'und-u-kn-true');
  exception when others then null;
  end $$;
`;
