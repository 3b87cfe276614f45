/** What the page is to be told. It waits here until the page asks, because that may not be listening yet. */
export interface Inbox<Item> {
  add(...items: Item[]): void;
  take(): Item[];
  /** The listener is told of each `add`, even of one that brought nothing. */
  onAdd(listener: () => void): void;
}

export function createInbox<Item>(...waiting: Item[]): Inbox<Item> {
  let notify = (): void => {};
  return {
    add(...items) {
      waiting.push(...items);
      notify();
    },
    take: () => waiting.splice(0),
    onAdd(listener) {
      notify = listener;
    },
  };
}
