export { DEFAULT_MODEL_FILES, findModelFile } from './find-model-file.js';
export type { DynamicPolicy, World } from './live/dynamics.js';
export { isSmartFrog, loadModel, type LoadedModel, type Model } from './load-model.js';
export { loadSnapshot } from './snapshot/load-snapshot.js';
export { snapshotToJson } from './snapshot/snapshot-to-json.js';
