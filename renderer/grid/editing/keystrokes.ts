/** A value that was typed before its editor was open. */
export interface Typing {
  typed?: string;
  /** If Enter ended the value, the keys that came after it. */
  keysAfter?: string[];
}

/** The value that these keys type, up to the first key that is not part of one. */
export function readTyping(keys: readonly string[]): Typing {
  const characters: string[] = [];
  const typing = (keysAfter?: string[]): Typing => {
    const typed = characters.join('');
    return typed.trim() === '' ? {} : { typed, keysAfter };
  };
  for (const [position, key] of keys.entries()) {
    if ([...key].length === 1) characters.push(key);
    else if (key === 'Backspace') characters.pop();
    else if (characters.length === 0 || key === 'Shift') continue;
    else return typing(key === 'Enter' ? keys.slice(position + 1) : undefined);
  }
  return typing();
}
