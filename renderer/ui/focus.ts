import { useEffect, useState } from 'react';

let handedOn: (() => void) | null = null;

function unlessFocused(refocus: () => void): void {
  queueMicrotask(() => document.activeElement === document.body && refocus());
}

/** For a menu that is closing: `refocus` runs now or, if the chosen entry opens a dialog, when that closes. */
export function giveFocusBack(refocus: () => void): void {
  handedOn = refocus;
  setTimeout(() => {
    handedOn = null;
  });
  unlessFocused(refocus);
}

/** For a dialog. React Aria tries this on the next frame, when the page behind may still be inert and refuse it. */
export function useReturnOfFocus(): void {
  const [refocus] = useState(() => {
    const opener = document.activeElement;
    return handedOn ?? (() => opener instanceof HTMLElement && opener.focus());
  });
  useEffect(() => () => unlessFocused(refocus), [refocus]);
}
