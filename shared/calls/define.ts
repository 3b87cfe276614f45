import type { z } from 'zod';

export interface Call<Schema extends z.ZodType = z.ZodType, Output = unknown, Progress = unknown> {
  input: Schema;
  /** Never set: it carries the types of the reply and of the progress reports. */
  types?: { output: Output; progress: Progress };
}

export type CallList = Record<string, Call>;

/** Declares a call: `takes(schema).returns<Reply>()`, or `returns<Reply, Progress>()` if it reports as it works. */
export function takes<Schema extends z.ZodType>(
  input: Schema,
): { returns<Output, Progress = never>(): Call<Schema, Output, Progress> } {
  return { returns: () => ({ input }) };
}

export type InputOf<C extends Call> = z.input<C['input']>;
export type ParsedInputOf<C extends Call> = z.output<C['input']>;
export type OutputOf<C extends Call> = NonNullable<C['types']>['output'];
export type ProgressOf<C extends Call> = NonNullable<C['types']>['progress'];
