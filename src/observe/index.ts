export { askHost } from './ask-host.js';
export { observe, type ObserveOptions } from './observe.js';
export { ReportReader, type Presence } from './report-reader.js';
export { mayYetTakeEffect } from './snapshot-of.js';
export { stateFrom } from './state-from.js';
