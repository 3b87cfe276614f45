import { flushSync } from 'react-dom';
import { showNotice } from './Toasts';

/** A pause this long means that the user has stopped typing and is looking at the screen. */
const PAUSE_MS = 500;
const MODIFIERS = /^(Shift|Control|Alt|AltGraph|Meta|CapsLock)$/;

let lastKeyAt = Number.NEGATIVE_INFINITY;
let holds = 0;
/** The holds whose work has not ended. The others are about to be released. */
let working = 0;
let isReplaying = false;
/** Keys, and presses of the pointer as what to do for them. */
let held: (KeyboardEvent | (() => void))[] = [];

/** To be called once, before anything else listens for keys. */
export function watchTyping(): void {
  window.addEventListener('keydown', onKeyDown, true);
}

function onKeyDown(event: KeyboardEvent): void {
  if (isReplaying || MODIFIERS.test(event.key)) return;
  lastKeyAt = performance.now();
  const isInDialog = event.target instanceof Element && event.target.closest('.backdrop') !== null;
  // A dialog during the work asks what the work needs to know. One that the work led to gets the held keys first.
  if (holds === 0 || (isInDialog && (working > 0 || held.length === 0))) return;
  if (event.key === 'Escape') {
    held = [];
    return;
  }
  event.preventDefault();
  event.stopImmediatePropagation();
  held.push(event);
}

/** Resolves once the typing pauses. A question that came sooner would be answered by a key that was meant for a cell. */
export async function typingPaused(): Promise<void> {
  while (performance.now() - lastKeyAt < PAUSE_MS) await new Promise((resolve) => setTimeout(resolve, PAUSE_MS / 5));
}

/**
 * Lets a typist run ahead of work that decides where the next key belongs. Keys that are pressed meanwhile are carried
 * out when it is done. If it fails they have no place to go, and a notice tells what they were.
 */
export async function holdKeys(work: () => Promise<unknown>): Promise<void> {
  holds++;
  working++;
  try {
    await work();
  } catch (error) {
    dropHeldKeys();
    throw error;
  } finally {
    working--;
    // A task later, when React has drawn what the work led to.
    setTimeout(release);
  }
}

export function isHoldingKeys(): boolean {
  return holds > 0 && !isReplaying;
}

/** Puts a press of the pointer in line behind the held keys. */
export function holdPress(press: () => void): void {
  held.push(press);
}

/** For when the held keys cannot go where the user meant them to. */
export function dropHeldKeys(): void {
  const keys = held.flatMap((event) => (typeof event === 'function' ? [] : [event]));
  const typed = keys
    .map((event) => (isCharacter(event) ? event.key : ' '))
    .join('')
    .trim();
  held = [];
  if (typed !== '') showNotice(`What you typed after that was not entered: ${typed.replace(/ +/g, ' ')}`);
}

/** AltGr reports Ctrl and Alt, and types a character. */
export function isCharacter(press: Pick<KeyboardEvent, 'key' | 'ctrlKey' | 'altKey' | 'metaKey'>): boolean {
  return [...press.key].length === 1 && !press.metaKey && (!press.ctrlKey || press.altKey);
}

function release(): void {
  holds--;
  isReplaying = true;
  try {
    // A key may start another hold, and then the rest waits for that one.
    while (holds === 0 && held.length > 0) {
      const next = held.shift();
      flushSync(() => (typeof next === 'function' ? next() : next && replay(next)));
    }
  } finally {
    isReplaying = false;
  }
}

/** The browser runs the listeners of an event that a script sends, but leaves out its own part, which is done here. */
function replay(original: KeyboardEvent): void {
  const target = document.activeElement ?? document.body;
  const isUnhandled = target.dispatchEvent(new KeyboardEvent('keydown', original));
  if (!isUnhandled) return;
  const { key, shiftKey } = original;
  if (key === 'Enter' && target instanceof HTMLInputElement) target.form?.requestSubmit();
  else if (!target.matches(':read-write')) return;
  else if (key === 'Enter' || isCharacter(original))
    document.execCommand('insertText', false, key === 'Enter' ? '\n' : key);
  else if (key === 'Backspace' || key === 'Delete') document.execCommand(key === 'Delete' ? 'forwardDelete' : 'delete');
  else if (/^(ArrowLeft|ArrowRight|Home|End)$/.test(key)) {
    const direction = key === 'ArrowLeft' || key === 'Home' ? 'backward' : 'forward';
    getSelection()?.modify(
      shiftKey ? 'extend' : 'move',
      direction,
      key.startsWith('Arrow') ? 'character' : 'lineboundary',
    );
  }
}
