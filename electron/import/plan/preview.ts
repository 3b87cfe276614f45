import type { ImportPreview, PreviewField, PreviewFile } from '../../../shared/imports';
import { shorten } from '../../../shared/wording';
import { identifier } from '../../postgres/sql';
import { createTableSql } from '../../tables/create';
import { tableSql } from '../../tables/fragments';
import { countOf, countValues, Form } from '../infer/forms';
import { offersFor } from '../infer/offers';
import type { FileScan } from '../infer/scan';
import { rankCandidates, spellPlace, TOP } from '../shapes/places';
import { definitionOf, type PlannedField } from './field';
import { noticesOf, warningsOf } from './notices';
import { findObstacle } from './obstacles';
import { keyLabel, layoutOf, loadedFields, type Plan } from './plan';

const MOST_PLACES = 12;

function previewFile({ reading, candidates, records: count }: FileScan): PreviewFile {
  const { source, encoding, layout } = reading;
  const records = spellPlace(layout.place);
  const others = rankCandidates(candidates)
    .filter((each) => each.count > 0)
    .slice(0, MOST_PLACES);
  const counts = new Map([...others, { ...TOP, count: 1 }].map((each) => [spellPlace(each), each.count]));
  counts.set(records, count);
  const label = (spelling: string): string =>
    ({ '.': 'the whole file', '*': 'each key of the file' })[spelling] ?? spelling;
  const places = [...counts].map(([spelling, found]) => ({ records: spelling, label: label(spelling), count: found }));
  return { path: source.path, name: source.name, bytes: source.bytes, encoding, records, places };
}

function examplesOf({ leaves, accepts, type, counts }: PlannedField): PreviewField['examples'] {
  const forms = Object.values(Form)
    .filter((form) => form !== Form.Null)
    .sort((a, b) => countOf(counts, [b]) - countOf(counts, [a]));
  const pick = (fits: boolean, most: number): PreviewField['examples'] =>
    forms
      .filter((form) => accepts.includes(form) === fits)
      .flatMap((form) => leaves.flatMap((leaf) => leaf.examples[form] ?? []).map((json) => ({ form, json })))
      .slice(0, most)
      .map(({ form, json }) => {
        const isList = fits && type === 'text[]' && form === Form.Tags && json.endsWith(']');
        const tags = isList ? (JSON.parse(json) as unknown[]).filter((tag) => typeof tag === 'string') : undefined;
        return { json: shorten(json.replace(/\s*[\r\n]\s*/g, ' '), 200), tags, fits };
      });
  const misfits = pick(false, 2);
  return [...pick(true, misfits.length > 0 ? 2 : 3), ...misfits];
}

function previewField(field: PlannedField, records: number): PreviewField {
  const { id, key, column, type, conversion, skip, target, counts, accepts, leaves } = field;
  const values = countValues(counts);
  const known = target === 'none' ? 0 : countOf(counts, accepts);
  const nulls = countOf(counts, [Form.Null]);
  const sample = leaves.flatMap((leaf) => leaf.sample);
  return {
    ...{ id, key, column, type, conversion, skip, target },
    counts: { known, nulls, missing: records - values - nulls, misfits: values - known },
    examples: examplesOf(field),
    offers: offersFor(key, sample),
  };
}

/** The statements that shape the table, and the gist of the loading. */
function sqlOf(plan: Plan): string {
  const fields = loadedFields(plan);
  const table = tableSql(plan.destination.ref).toQuery().text;
  const name = ({ column }: PlannedField): string => identifier(column).toQuery().text;
  const columns = `(${fields.map(name).join(', ')})`;
  const altered = fields.flatMap((field) => {
    if (field.target === 'existing') return [];
    return [
      `alter table ${table} ${field.target === 'new' ? `add ${name(field)}` : `alter ${name(field)} type`} ${field.type}`,
    ];
  });
  const copy = `copy ${table} ${columns} from stdin`;
  const match = plan.keyFields.map((field) => `t.${name(field)} = records.${name(field)}`).join(' and ');
  const statements = {
    create: [createTableSql(plan.destination.ref, fields.map(definitionOf)).toQuery().text, copy],
    append: [...altered, copy],
    replace: [`delete from ${table}`, ...altered, copy],
    merge: [
      ...altered,
      `copy records ${columns} from stdin`,
      `update ${table} t set … from records where ${match}`,
      `insert into ${table} ${columns}\n  select * from records where not exists (select from ${table} t where ${match})`,
    ],
  }[plan.mode === 'update' ? 'merge' : plan.mode];
  return ['begin', ...statements, 'commit'].map((statement) => `${statement};`).join('\n');
}

export function previewOf(plan: Plan): ImportPreview {
  const { scan, destination, mode, fields } = plan;
  const { table, label } = destination;
  const obstacle = findObstacle(plan);
  return {
    complete: scan.complete,
    scanned: scan.scanned,
    files: scan.files.map(previewFile),
    table: label,
    existing: table && { own: table.own, columns: table.fields.map(({ name }) => name) },
    mode,
    key: keyLabel(plan) ?? null,
    records: scan.shape.records,
    brokenLines: scan.files.reduce((sum, file) => sum + file.brokenLines, 0),
    fields: fields.map((field) => previewField(field, scan.shape.records)),
    notices: noticesOf(plan),
    warnings: warningsOf(plan),
    obstacle: obstacle && `${obstacle.message} ${obstacle.remedy}`,
    layout: layoutOf(plan),
    sql: obstacle ? '' : sqlOf(plan),
  };
}
