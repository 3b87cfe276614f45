import { Argument, type Command, InvalidArgumentError } from 'commander';
import { TagwellError } from '../../shared/errors';
import type { Operation } from '../../shared/operations';
import { quoted } from '../../shared/wording';

/** The arguments that follow an operation's name. A spelling is given as many as it takes, and reads no more. */
export type Words = [string, string, ...string[]];

/** How the command line spells one operation. */
export interface Spelling<Given> {
  /** Its arguments. The last may end in `...`, which stands for one or more. */
  takes: string[];
  /** The flags that it understands and some other operations of its command do not. */
  flags?: string[];
  read(words: Words, given: Given): Operation | Promise<Operation>;
}

function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function usageOf<Given>(name: string, { takes, flags = [] }: Spelling<Given>): string {
  return [name, ...takes, ...flags.map((flag) => `[${flagName(flag)}]`)].join(' ');
}

/** Makes a command end in the name of an operation and that operation's arguments. */
export function takeOperation<Given>(command: Command, spellings: Record<string, Spelling<Given>>): Command {
  const usages = Object.entries(spellings).map(([name, spelling]) => `  ${usageOf(name, spelling)}`);
  return command
    .addArgument(new Argument('<operation>').choices(Object.keys(spellings)))
    .argument('[arguments...]', 'one that starts with - and is no number follows --')
    .option('--dry-run', 'count and show what would change, and write nothing')
    .addHelpText('after', `\nOperations:\n${usages.join('\n')}`);
}

/**
 * Refuses too few or too many arguments, and a flag that the operation would take no notice of. Gives what reads the
 * operation once the table is known.
 */
export function spelled<Given>(
  command: string,
  spellings: Record<string, Spelling<Given>>,
  name: string,
  words: string[],
  flags: object,
): (given: Given) => Promise<Operation> {
  const spelling = spellings[name] as Spelling<Given>;
  const { takes, flags: own = [] } = spelling;
  const misuse = (message: string): TagwellError =>
    new TagwellError('usage', message, `Write: tagwell ${command} ${usageOf(name, spelling)}`);
  if (words.length < takes.length) throw misuse(`${name} lacks a ${takes[words.length]?.replace('...', '')}.`);
  if (words.length > takes.length && !takes.at(-1)?.endsWith('...')) {
    throw misuse(`${quoted(words[takes.length] ?? '')} is more than ${name} takes.`);
  }
  const foreign = Object.values(spellings)
    .flatMap((other) => other.flags ?? [])
    .find((flag) => flag in flags && !own.includes(flag));
  if (foreign) throw misuse(`${flagName(foreign)} does not go with ${name}.`);
  return async (given) => {
    try {
      return await spelling.read(words as Words, given);
    } catch (error) {
      if (!(error instanceof InvalidArgumentError)) throw error;
      throw new TagwellError(
        'usage',
        `${name} was given a type or a conversion that Tagwell does not know.`,
        error.message,
      );
    }
  };
}
