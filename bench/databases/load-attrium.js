import { fundsPlugin, loadFunds } from '../data/funds.js';

/** Gives `work` the `data` client of a gateway in this process. */
export async function withData(db, plugins, work) {
  const { createGateway } = await import('../../dist/index.js');
  const gateway = await createGateway({ plugins, db });
  return work(gateway.data).finally(() => gateway.close());
}

export function loadAttrium(db, size) {
  const started = performance.now();
  return withData(db, [fundsPlugin], (data) =>
    loadFunds(data, size, (done) => {
      const seconds = Math.round((performance.now() - started) / 1000);
      if (done % 100_000 === 0) console.error(`  ${done.toLocaleString('en')} after ${seconds} s`);
    }),
  );
}
