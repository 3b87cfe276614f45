import type { Field } from '../tables';
import { fieldNamed, namesFieldOf } from './fields';
import { foldTag } from './fold';
import { isBareTag, keywordOf, type Span, type Term, type Token, tokenize } from './tokens';
import { writeValue, writeWord } from './write';

/** One way to take the words that a user typed. */
export interface Way {
  query: string;
  /** Where they spell a tag, as that; each as text by itself; or together as one text. */
  as: 'tags' | 'text' | 'phrase';
}

/** The way in which the words were probably meant, and the next likeliest if there is one. */
export interface Reading extends Way {
  other: Way | null;
}

/** The tags of all tag fields, or of one list field, in the form of `foldTag`. */
export interface KnownTags {
  has(key: string, field?: string): boolean;
  hasStart(key: string, field?: string): boolean;
}

/** Some neighbouring words, and what they were taken for. */
interface Phrase extends Span {
  words: Term[];
  as: 'tag' | 'start' | 'text' | 'sign';
}

const MOST_WORDS_IN_A_TAG = 12;

function textOf(words: readonly Term[]): string {
  return words.map(({ value }) => value.text).join(' ');
}

function isPlainWord(token: Token | undefined): token is Term {
  return token?.kind === 'term' && isBareTag(token) && !token.value.quoted && !token.value.isPrefix;
}

/** Finds the tags in what a user typed. `isTyping` says that the last word may be unfinished. */
class Reader {
  private readonly tokens: Token[];

  constructor(
    private readonly draft: string,
    private readonly fields: readonly Field[],
    private readonly known: KnownTags,
    private readonly isTyping: boolean,
  ) {
    this.tokens = tokenize(draft, namesFieldOf(fields));
  }

  phrases(): Phrase[] {
    const phrases: Phrase[] = [];
    for (let at = 0; at < this.tokens.length; ) {
      const phrase = this.phraseAt(at);
      if (phrase) phrases.push(phrase);
      at += phrase?.words.length ?? 1;
    }
    return phrases;
  }

  /** The words from a position on that could be one tag. The first may name a list field. */
  private runAt(at: number): Term[] {
    const first = this.tokens[at];
    if (first?.kind !== 'term' || first.operator !== ':' || first.value.isPrefix || keywordOf(first)) return [];
    if (first.field && fieldNamed(this.fields, first.field.text)?.type !== 'text[]') return [];
    if (first.value.text === '' || (first.value.unclosed && !this.isTyping)) return [];
    const later = first.value.quoted ? [] : this.tokens.slice(at + 1, at + MOST_WORDS_IN_A_TAG);
    const end = later.findIndex((token) => !isPlainWord(token));
    return [first, ...later.slice(0, end < 0 ? later.length : end).filter(isPlainWord)];
  }

  private spell(words: readonly Term[], what: keyof KnownTags): boolean {
    const named = words[0]?.field;
    return this.known[what](foldTag(textOf(words)), named ? fieldNamed(this.fields, named.text)?.name : undefined);
  }

  /** Whether the user may still be typing these words as one tag. Words that work as tags one by one stay apart. */
  private startTag(words: readonly Term[], at: number): boolean {
    const last = words.at(-1)?.value;
    const isOpen = this.isTyping && last && (last.quoted ? last.unclosed : this.draft.slice(last.end).trim() === '');
    if (!isOpen || this.tokens[at - 1]?.kind === 'not' || !this.spell(words, 'hasStart')) return false;
    if (words.length === 1) return true;
    return !words.every((word, position) => this.spell([word], position < words.length - 1 ? 'has' : 'hasStart'));
  }

  /** `chest or back`: a joining word in lower case that is no tag, before something that is. */
  private isSign(word: Term, at: number): boolean {
    if (!isPlainWord(word) || !/^(and|or|not)$/i.test(word.value.text)) return false;
    const before = this.tokens[at - 1]?.kind;
    if (word.value.text.toUpperCase() !== 'NOT' && before !== 'term' && before !== 'close') return false;
    const next = this.tokens[at + 1];
    if (next?.kind !== 'term') return next?.kind === 'open' || next?.kind === 'not';
    const run = this.runAt(at + 1);
    return (
      next.field !== null ||
      run.some((_, last) => this.spell(run.slice(0, last + 1), 'has')) ||
      this.startTag(run, at + 1)
    );
  }

  private phraseAt(at: number): Phrase | null {
    const run = this.runAt(at);
    const [first] = run;
    if (!first) return null;
    const phrase = (words: Term[], as: Phrase['as']): Phrase => ({
      words,
      as,
      start: first.value.start,
      end: words.at(-1)?.end ?? first.end,
    });
    for (let words = run; words.length > 0; words = words.slice(0, -1)) {
      if (this.spell(words, 'has')) return phrase(words, 'tag');
      if (this.startTag(words, at)) return phrase(words, 'start');
    }
    if (this.isSign(first, at)) return phrase([first], 'sign');
    return first.field ? null : phrase([first], 'text');
  }
}

function asText(text: string): string {
  return `~${writeValue(text)}`;
}

function written({ words, as, start, end }: Phrase, draft: string): string {
  const text = textOf(words);
  if (as === 'sign') return text.toUpperCase();
  if (as === 'text') return asText(text);
  const isAsTyped = words.length === 1 && !words[0]?.value.unclosed;
  return (
    (isAsTyped ? draft.slice(start, end) : `"${writeWord(text).replace(/^"(.*)"$/s, '$1')}"`) +
    (as === 'start' ? '*' : '')
  );
}

/** The draft with its phrases rewritten. After a tag that is also a field's name, `~` would be about that field. */
function rewrite(
  draft: string,
  phrases: readonly Phrase[],
  fields: readonly Field[],
  write: (phrase: Phrase) => string,
): string {
  const namesField = namesFieldOf(fields);
  let query = '';
  for (const [position, phrase] of phrases.entries()) {
    query += draft.slice(phrases[position - 1]?.end ?? 0, phrase.start);
    const [text, last] = [write(phrase), tokenize(query, namesField).at(-1)];
    const followsName = last?.kind === 'term' && isBareTag(last) && namesField(last.value.text);
    query += followsName && text.startsWith('~') ? `AND ${text}` : text;
  }
  return query + draft.slice(phrases.at(-1)?.end ?? 0);
}

/**
 * Takes words that together spell a tag for that tag, and words that are no tag for text to find in any field. All
 * else stays as it was typed, mistakes too.
 */
export function readDraft(draft: string, fields: readonly Field[], known: KnownTags, isTyping: boolean): Reading {
  const phrases = new Reader(draft, fields, known, isTyping).phrases();
  const bare = phrases.filter(({ words, as }) => as !== 'sign' && !words[0]?.field);
  const texts = bare.filter((phrase) => phrase.as === 'text').map(({ words }) => textOf(words));
  const as = texts.length < bare.length ? 'tags' : 'text';
  const rewritten = (write: (phrase: Phrase) => string): string =>
    rewrite(draft, phrases, fields, (phrase) => (bare.includes(phrase) ? write(phrase) : written(phrase, draft)));
  const otherReading = (): Reading['other'] => {
    if (as === 'tags') return { as: 'text', query: rewritten(({ words }) => asText(textOf(words))) };
    if (texts.length === 0) return null;
    if (texts.length > 1 && texts.length === tokenize(draft).length)
      return { as: 'phrase', query: asText(texts.join(' ')) };
    const startTags = texts.every((text) => known.hasStart(foldTag(text)));
    return startTags ? { as: 'tags', query: rewritten((phrase) => written({ ...phrase, as: 'start' }, draft)) } : null;
  };
  return { query: rewritten((phrase) => written(phrase, draft)), as, other: otherReading() };
}
