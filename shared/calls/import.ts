import { z } from 'zod';
import { type ImportPreview, type ImportProgress, type ImportResult, importRequestSchema } from '../imports';
import { tableRefSchema } from '../tables';
import type { Rehearsal, UpdateProposal } from '../updates';
import { type CallList, takes } from './define';

export const importCalls = {
  /** The files among dropped paths, with each folder and zip replaced by its data files, and each workbook by its sheets. */
  'import.files': takes(z.object({ paths: z.array(z.string().min(1)).min(1) })).returns<string[]>(),
  /** Saves a pasted text in a private temporary file, and gives its path. */
  'import.paste': takes(z.object({ text: z.string() })).returns<string>(),
  /** Removes those files. */
  'import.forgetPasted': takes(z.object({})).returns<void>(),
  /** The path of a file of made-up superheroes, or of its newer version of the second week. */
  'import.example': takes(z.object({ week: z.literal([1, 2]).default(1) })).returns<string>(),
  /** Reports unfinished previews while it scans. A scan is reused as long as the choices allow. */
  'import.preview': takes(importRequestSchema).returns<ImportPreview, ImportPreview>(),
  /** The table that the file is a newer version of, if any, and the key to match by. */
  'import.propose': takes(importRequestSchema).returns<UpdateProposal | null>(),
  /** What the import would do to the rows of a table that exists. */
  'import.rehearse': takes(importRequestSchema).returns<Rehearsal>(),
  /** One request a table, all in one transaction. */
  'import.run': takes(z.object({ requests: z.array(importRequestSchema).min(1) })).returns<
    ImportResult[],
    ImportProgress
  >(),
  /** Loads the mended text of a problem that has no row, and closes that problem. */
  'import.mend': takes(z.object({ table: tableRefSchema, problem: z.int(), text: z.string() })).returns<ImportResult>(),
} satisfies CallList;
