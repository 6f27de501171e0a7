import { VERSION } from '../../definition/version.ts';
import { ALLOW_SCRIPTS, type TemplateFor, TSCONFIG, TYPE_CHECKING } from './template.ts';

const plugin = (name: string) => `import { definePlugin } from 'attrium';
import manifest from '../package.json' with { type: 'json' };

// This example adds to Note, the type that "attrium init" gives a new project.
// For types of your own, use \`types\` in place of \`requires\` and \`extend\`.
export default definePlugin({
  name: '${name}',
  version: manifest.version,
  attrium: manifest.peerDependencies.attrium,
  requires: { notes: '^1' },
  extend: {
    Note: {
      fields: {
        priority: { type: 'Int', min: 1, max: 5, description: 'From 1 (low) to 5 (high).' },
      },
      computed: {
        urgent: { type: 'Boolean!', needs: ['priority'], resolve: (note) => note.priority === 5 },
      },
    },
  },
});
`;

const TEST = `import { definePlugin } from 'attrium';
import { createTestGateway } from 'attrium/testing';
import { afterAll, expect, test } from 'vitest';
import plugin from '../src/index.ts';

// Stands in for the plugin that this one extends.
const notes = definePlugin({
  name: 'notes',
  version: '1.0.0',
  types: { Note: { fields: { title: 'String!' } } },
});

const gateway = await createTestGateway({ plugins: [notes, plugin] });
afterAll(gateway.close);

test('a note of the highest priority is urgent', async () => {
  await gateway.data.create('Note', { title: 'Call back', priority: 5 });
  const data = await gateway.query('{ notes { nodes { title urgent } } }');
  expect(data).toEqual({ notes: { nodes: [{ title: 'Call back', urgent: true }] } });
});

test('a priority above 5 is refused', async () => {
  const created = gateway.data.create('Note', { title: 'Panic', priority: 6 });
  await expect(created).rejects.toMatchObject({ code: 'BAD_USER_INPUT' });
});
`;

const readme = (name: string) => `# ${name}

An Attrium plugin that gives notes a priority. To use it, install it in an Attrium project:

\`\`\`sh
npm install ${name}
\`\`\`

To work on it, run \`npm install\` and \`npm test\`. It is published as TypeScript, so there is nothing to build.
`;

export const packageTemplate: TemplateFor = ({ name, attrium }) => ({
  manifest: {
    name,
    version: '1.0.0',
    description: 'An Attrium plugin',
    keywords: ['attrium-plugin'],
    type: 'module',
    exports: './src/index.ts',
    files: ['src'],
    attrium: { plugin: './src/index.ts' },
    scripts: { test: 'vitest run', check: 'tsc', prepublishOnly: 'npm run check && npm test' },
    peerDependencies: { attrium: `^${VERSION}` },
    devDependencies: { attrium, ...TYPE_CHECKING, vitest: '^4.1.0' },
    allowScripts: ALLOW_SCRIPTS,
  },
  main: 'src/index.ts',
  files: {
    'src/index.ts': plugin(name),
    'test/plugin.test.ts': TEST,
    'tsconfig.json': TSCONFIG,
    '.gitignore': 'node_modules\n*.tgz\n',
    'README.md': readme(name),
  },
  commands: ['npm install', 'npm test'],
});
