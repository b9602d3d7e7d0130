export { parseBoolean } from './booleans.js';
export { type DateOrder, parseDate } from './dates.js';
export { type DecimalMark, exactNumber, parseDecimal } from './numbers.js';
