export const rules: string = `
  create table tagwell.rules (
    table_id integer not null references tagwell.tables on delete cascade,
    id integer not null,
    position integer not null,
    enabled boolean not null default true,
    -- JSON: the operation, and the ids of the fields that it names.
    operation text not null,
    field_ids text not null,
    primary key (table_id, id)
  );
`;
