import type { PivotRow, PivotTable } from './pivot-table.ts';

type Measure = PivotRow['measures'][number];

/** Twelve digits drop the noise that adding floats leaves. Exact sums come as text and keep every digit. */
function measureText(measure: Measure): string {
  const isFraction = typeof measure === 'number' && !Number.isInteger(measure);
  return String(isFraction ? Number(measure.toPrecision(12)) : (measure ?? ''));
}

/** Pads every number to the same decimal places, so that their points line up. */
export function measureFormat({ body, totals }: PivotTable): (measure: Measure) => string {
  const placesOf = (measure: Measure) => /\.(\d+)$/.exec(measureText(measure))?.[1]?.length ?? 0;
  const all = [...body, totals].flatMap(({ measures }) => measures);
  const places = all.reduce((most: number, measure) => Math.max(most, placesOf(measure)), 0);
  return (measure) => {
    const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(measureText(measure)) ?? [];
    if (whole === undefined) return measureText(measure);
    const grouped = whole.replace(/\B(?=(\d{3})+$)/g, ',');
    return places > 0 ? `${grouped}.${fraction.padEnd(places, '0')}` : grouped;
  };
}
