import type { Command } from 'commander';

export function registerInit(program: Command): void {
  program
    .command('init')
    .description('Make a new project, or a plugin package that is ready to publish.')
    .argument('[dir]', 'the folder, which is made if need be', '.')
    .option('--package', 'make a plugin package instead of a project')
    .action(async (dir: string, options: { package?: boolean }) => {
      const { scaffold } = await import('./init/scaffold.ts');
      const template = options.package
        ? (await import('./init/package-template.ts')).packageTemplate
        : (await import('./init/project-template.ts')).projectTemplate;
      console.error(scaffold(dir, template));
    });
}
