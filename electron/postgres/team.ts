/**
 * A team shares a database through a group role that its members inherit from. What one member's Tagwell creates is
 * given to that role, because only an owner may alter a table, and the others must be able to undo and import too.
 */

/** Acts as the owner of the bookkeeping, or before there is any as the owner of the database, if this role may. */
export const ACT_AS_TEAM: string = `
  select set_config('role', pg_get_userbyid(owner), true)
  from coalesce(
    (select nspowner from pg_namespace where nspname = 'tagwell'),
    (select datdba from pg_database where datname = current_database())) as owner
  where pg_get_userbyid(owner) <> current_user and pg_has_role(owner, 'usage')`;

/** Gives the tables and functions that this role has made through Tagwell to the owner of the bookkeeping. */
export const HAND_TO_TEAM: string = `do $$
  declare
    team regrole := (select nspowner from pg_namespace where nspname = 'tagwell');
    me oid := (select oid from pg_roles where rolname = current_user);
    object text;
  begin
    for object in
      select 'table ' || oid::regclass from pg_class
      where relowner = me and relkind = 'r' and has_schema_privilege(team, relnamespace, 'create')
        and (relnamespace = 'tagwell'::regnamespace or oid in (select relation from tagwell.tables where own))
      union all
      select 'function ' || oid::regprocedure from pg_proc
      where proowner = me and pronamespace = 'tagwell'::regnamespace
    loop
      execute format('alter %s owner to %s', object, team);
    end loop;
  end $$`;
