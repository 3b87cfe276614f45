import { TagwellError } from '../../shared/errors';
import { quoted } from '../../shared/wording';

export const MAX_NAME_BYTES = 63;

/** A statement or a part of one. Its values travel as parameters and are never spliced into the text. */
export class Sql {
  constructor(
    readonly parts: readonly string[],
    readonly values: readonly unknown[],
  ) {}

  toQuery(): { text: string; values: unknown[] } {
    const values: unknown[] = [];
    const render = (fragment: Sql): string =>
      fragment.parts.reduce((text, part, index) => {
        const value = fragment.values[index - 1];
        return text + (value instanceof Sql ? render(value) : `$${values.push(value)}`) + part;
      });
    return { text: render(this), values };
  }
}

/** Fragments nest. Any other interpolated value becomes a parameter. */
export function sql(parts: TemplateStringsArray, ...values: unknown[]): Sql {
  return new Sql(parts, values);
}

/** For text that Tagwell or Postgres's catalogue wrote, such as a type's name. Never for a user's text. */
export function trusted(text: string): Sql {
  return new Sql([text], []);
}

/** A quoted name, qualified if several are given. Postgres would cut a long name in silence, so it is refused. */
export function identifier(...names: string[]): Sql {
  for (const name of names) {
    if (name === '' || name.includes('\0') || Buffer.byteLength(name) > MAX_NAME_BYTES) {
      throw new TagwellError(
        'invalid-value',
        `${quoted(name)} cannot be the name of a table or a field.`,
        `Choose a name of 1 to ${MAX_NAME_BYTES} bytes.`,
      );
    }
  }
  return trusted(names.map((name) => `"${name.replaceAll('"', '""')}"`).join('.'));
}

/** A quoted string, for the statements that take no parameters: definitions, COPY and DO. */
export function literal(text: string): Sql {
  return trusted(`E'${text.replaceAll('\\', '\\\\').replaceAll("'", "''")}'`);
}

/** The statement that runs a block of PL/pgSQL, which can have no parameters. */
export function blockSql(body: Sql): Sql {
  return sql`do ${literal(body.toQuery().text)}`;
}

export function join(fragments: readonly Sql[], separator = ', '): Sql {
  return new Sql(['', ...fragments.map((_, index) => (index < fragments.length - 1 ? separator : ''))], fragments);
}
