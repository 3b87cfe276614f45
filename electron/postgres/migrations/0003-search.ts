export const search: string = `
  -- Changes to the number of rows that hold a tag: the sum is the count. Writers only append, so none waits for another.
  create table tagwell.tag_counts (
    table_id integer not null,
    field text not null,
    tag text not null,
    delta bigint not null
  );
  create index on tagwell.tag_counts (table_id);
`;
