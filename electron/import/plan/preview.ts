import type { ImportPreview, PreviewField, PreviewFile, PreviewPlace } from '../../../shared/imports';
import { shorten } from '../../../shared/wording';
import { identifier } from '../../postgres/sql';
import { createTableSql } from '../../tables/create';
import { tableSql } from '../../tables/fragments';
import { countOf, countValues, Form } from '../infer/forms';
import type { FileScan } from '../infer/scan';
import type { Candidate } from '../shapes/candidates';
import { type Place, spellPath, spellPlace } from '../shapes/places';
import { definitionOf, offersOf, type PlannedField } from './field';
import { noticesOf, warningsOf } from './notices';
import { findObstacle } from './obstacles';
import { keyLabel, layoutOf, loadedFields, type Plan } from './plan';

const MOST_PLACES = 12;

const KEYS_SHOWN = 5;

function labelOf({ path, arrangement }: Place): string {
  const spelling = spellPath(path);
  const where = { '.': 'the whole file', '*': 'each key of the file' }[spelling] ?? spelling;
  return arrangement ? `${where}, ${{ rows: 'as rows', columns: 'by column', plain: 'as it is' }[arrangement]}` : where;
}

function previewPlace({ place, count, isEstimate, fields, parentKeys, isUsualReading }: Candidate): PreviewPlace {
  const keys = fields.slice(0, KEYS_SHOWN).map(({ key }) => key);
  return {
    records: spellPlace(place),
    label: labelOf(place),
    count,
    isEstimate,
    keys,
    parentKeys,
    isFarFetched: !isUsualReading || keys.join() === 'value',
  };
}

function previewFile({ reading, candidates, records: count, header }: FileScan): PreviewFile {
  const { source, format, encoding, layout, sheet } = reading;
  const records = spellPlace(layout.place);
  const isShown = (each: Candidate, rank: number): boolean =>
    spellPlace(each.place) === records || (each.count > 0 && (rank < MOST_PLACES || spellPlace(each.place) === '.'));
  const places = candidates.filter(isShown).map(previewPlace);
  const chosen = places.find((place) => place.records === records);
  if (chosen) Object.assign(chosen, { count, isEstimate: false });
  else
    places.unshift({
      records,
      label: labelOf(layout.place),
      count,
      isEstimate: false,
      keys: [],
      parentKeys: [],
      isFarFetched: false,
    });
  return {
    ...{ path: source.path, name: source.name, bytes: source.bytes, format, records, places },
    encoding: sheet?.cells === 'typed' ? null : encoding,
    sheet: sheet ? { separator: sheet.cells === 'text' ? (sheet.separator ?? '') : null, header: header ?? 0 } : null,
    carry: layout.carried?.map(([key]) => key) ?? [],
    sourceField: layout.sourceField?.key ?? null,
  };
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
  return {
    ...{ id, key, column, type, conversion, skip, target },
    counts: { known, nulls, missing: records - values - nulls, misfits: values - known },
    examples: examplesOf(field),
    offers: offersOf(field),
    isSuggested: conversion !== null && field.conversionBy !== 'user',
    isAddedTags: leaves[0].madeBy !== undefined,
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
    records: scan.census.records,
    brokenLines: scan.files.reduce((sum, file) => sum + file.brokenLines, 0),
    fields: fields.map((field) => previewField(field, scan.census.records)),
    notices: noticesOf(plan),
    warnings: warningsOf(plan),
    obstacle: obstacle && `${obstacle.message} ${obstacle.remedy}`,
    layout: layoutOf(plan),
    sql: obstacle ? '' : sqlOf(plan),
  };
}
