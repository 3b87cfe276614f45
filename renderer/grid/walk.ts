export interface Walk {
  part: 'problems' | 'unknown';
  field?: string;
}

/** Moves to the next such cell and opens its editor in "Save and next" mode. */
export async function startWalk(_walk: Walk): Promise<void> {}
