export { Spool } from './containers/spool';
export { expandFolders } from './files';
export { tableNameFor } from './infer/names';
export { previewOf } from './plan/preview';
export { planRequest } from './prepare';
export { rehearseImport } from './rehearse';
export { checked, runImport } from './run';
export { readerBeside } from './worker-reader';
