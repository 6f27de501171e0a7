export type Manifest = Record<string, unknown>;

export interface Template {
  readonly manifest: Manifest;
  /** The plugin. If it exists already, the folder has been set up before. */
  readonly main: string;
  readonly files: Readonly<Record<string, string>>;
  /** What to type next. */
  readonly commands: readonly string[];
}

/** `attrium` is the dependency on Attrium, as package.json takes it. */
export type TemplateFor = (given: { name: string; attrium: string }) => Template;

export const toJson = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

export const TYPE_CHECKING = { '@types/node': '^20.19.0', typescript: '^5.9.0' };

/** The dependencies of Attrium that have to run a script when they are installed. */
export const ALLOW_SCRIPTS = { 'better-sqlite3': true, esbuild: true };

/** For editors and `tsc` only: Attrium runs TypeScript as it is. */
export const TSCONFIG = toJson({
  compilerOptions: {
    target: 'ES2023',
    module: 'Preserve',
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
  },
});
