import { placesOf, type Workshop } from './members.ts';
import type { Field } from './model.ts';
import type { Report } from './report.ts';

/** Stored values can follow only one of two fields that claim them. */
export function checkEarlierPaths(workshop: Workshop, report: Report): void {
  for (const type of workshop.types.values()) {
    const claimants = new Map<string, Field>();
    for (const field of type.fields.values()) {
      for (const earlier of field.was) {
        const isSibling = field.parent && !earlier.includes('.');
        const path = isSibling ? `${field.parent.path}.${earlier}` : earlier.replace(/^\./, '');
        const [living, rival] = [type.fields.get(path), claimants.get(path)];
        claimants.set(path, field);
        const other = living ?? rival;
        if (!other) continue;
        const conflict = living ? 'that field still exists' : `so does that of ${other.path}`;
        const message = `the "was" of ${field.path} names "${earlier}", but ${conflict}. Remove one of them.`;
        report([...placesOf(field, workshop), ...placesOf(other, workshop)], message);
      }
    }
  }
}
