/** Opens the preview for dropped or chosen files and folders. */
export async function startImport(_paths: string[]): Promise<void> {}

/** Asks for files, then opens the preview. */
export async function chooseAndImport(): Promise<void> {}

export async function importExample(): Promise<void> {}
