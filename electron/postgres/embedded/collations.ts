/**
 * Another build of Postgres, or an update of the system, may sort text by another version of ICU. This rebuilds the
 * indexes that depend on the order, and then notes the new version, so that Postgres stops warning of it.
 */
export const REFRESH_COLLATIONS = `do $$
  declare
    outdated regcollation;
    dependent regclass;
  begin
    for outdated in
      select oid from pg_collation
      where case when collnamespace <> 'pg_catalog'::regnamespace or collname = 'und-x-icu'
          or oid in (select refobjid from pg_depend where refclassid = 'pg_collation'::regclass)
        then collversion <> pg_collation_actual_version(oid) end
    loop
      for dependent in
        select indexrelid from pg_index join pg_class on oid = indexrelid
        where relkind = 'i' and (outdated = any(indcollation::oid[]) or indexrelid in (
          select objid from pg_depend where refclassid = 'pg_collation'::regclass and refobjid = outdated))
      loop
        execute format('reindex index %s', dependent);
      end loop;
      execute format('alter collation %s refresh version', outdated);
    end loop;
  end $$`;
