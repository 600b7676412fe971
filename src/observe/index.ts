export { askHost, isSilence, type Answer, type ObserveOptions } from './ask-host.js';
export { mayYetTakeEffect } from './doubts.js';
export { observe } from './observe.js';
export { ReportReader, type Presence } from './report-reader.js';
export { isSameShape } from './same-shape.js';
export { isUnclaimed, stateFrom } from './state-from.js';
export { writtenOff } from './written-off.js';
