/** How many rows to take at once: fewer of a wide table, so that memory does not grow with its width. */
export function batchSize(most: { rows: number; cells: number }, width: number): number {
  return Math.max(1, Math.min(most.rows, Math.floor(most.cells / width)));
}
