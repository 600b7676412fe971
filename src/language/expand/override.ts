import { quoted } from '../../diagnostics/index.js';
import type { Report } from '../report.js';
import { Attribute, joinTags } from '../tree/component.js';

/** What happens when one attribute takes the place of another, through `extends` or placement. */
export function override(older: Attribute, newer: Attribute, report: Report): void {
  newer.tags = joinTags(older.tags, newer.tags);
  if (!older.tags.includes('sfFinal')) return;
  report.add({
    message: `${quoted(newer.declared.name)} is final, and cannot be overridden`,
    span: newer.declared.nameSpan,
    about: new Attribute(newer.owner, older.declared, older.tags, older.written),
    explain: () => ({
      notes: [{ message: 'the final value is here', span: older.declared.nameSpan }],
      hint: 'remove this attribute, or the `sfFinal` tag',
    }),
  });
}
