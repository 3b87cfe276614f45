import type { FieldChoice } from '../../../shared/imports';
import type { Field, KeyPath, Table } from '../../../shared/tables';
import type { FieldWishes } from '../../tables/field-notes';
import { keyId } from '../infer/census';

/**
 * The table's fields as a file's keys find them. A field that the user deleted is among them, so that its key goes to no
 * other. Where renames have left several fields with one key, it belongs to the one that first had it from a file.
 */
export function fieldsForKeys(table: Table, wishes: readonly FieldWishes[]): Field[] {
  const names = new Set(table.fields.map(({ name }) => name));
  const deleted = wishes.flatMap(({ id, name, sources, isDeleted }): Field[] => {
    if (!isDeleted) return [];
    let free = name;
    for (let number = 2; names.has(free); number++) free = `${name}_${number}`;
    names.add(free);
    const plain = { type: 'text', sqlType: 'text', baseType: 'text', nullable: true, defaultSql: null } as const;
    return [{ id, name: free, sources, ...plain, generated: false, isKey: false, isTagField: false }];
  });
  const fields = [...table.fields, ...deleted];
  // Each rename puts its name before the keys that the field had.
  const claims = fields
    .flatMap((field) =>
      field.sources.map((source, index) => ({
        field,
        source,
        rank: field.isAdded ? 1000 : field.sources.length - index,
      })),
    )
    .sort((a, b) => b.rank - a.rank || fields.indexOf(b.field) - fields.indexOf(a.field));
  const owners = new Map(claims.map(({ field, source }) => [keyId(source), field]));
  const owned = (field: Field): KeyPath[] => field.sources.filter((source) => owners.get(keyId(source)) === field);
  return fields.map((field) => ({ ...field, sources: owned(field) }));
}

/** The choices of the last import, by key id, with what the user has done to the fields since. */
export function choicesAfterWishes(
  before: Record<string, FieldChoice>,
  fields: readonly Field[],
  wishes: readonly FieldWishes[],
): Record<string, FieldChoice> {
  const choices = { ...before };
  for (const field of fields) {
    const wish = wishes.find(({ id }) => id === field.id);
    for (const id of field.sources.map(keyId)) {
      // The field knows its key, under whatever name it has now.
      const { column: _, ...earlier } = choices[id] ?? {};
      if (wish?.isDeleted) choices[id] = { ...earlier, skip: true };
      else if (wish?.reading)
        choices[id] = {
          ...earlier,
          type: wish.reading.type,
          conversion: wish.reading.conversion ?? earlier.conversion,
        };
      else if (choices[id]?.column !== undefined && field.name !== choices[id].column && field.sources.length > 1)
        choices[id] = earlier;
    }
  }
  return choices;
}
