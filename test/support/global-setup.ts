export default async function setup({ provide }) {
  if (process.env.TEST_DATABASE_URL) return provide('postgresUrl', process.env.TEST_DATABASE_URL);
  const { startPostgres } = await import('./postgres-server.ts');
  const { server, url } = await startPostgres();
  provide('postgresUrl', url);
  return () => server.stop();
}
