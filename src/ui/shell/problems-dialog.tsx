import type { PluginInfo } from '../api/catalog.ts';
import { Button } from '../controls/button.tsx';
import { Dialog } from '../controls/dialog.tsx';

export function ProblemsDialog({ plugins, onClose }: { plugins: readonly PluginInfo[]; onClose(): void }) {
  return (
    <Dialog title="Plugin problems" onClose={onClose}>
      {plugins.length === 0 && <p>There are none any more.</p>}
      {plugins.map(({ name, loaded, problems }) => (
        <section class="plugin-problems">
          <h3>
            {name} <small>{loaded ? 'Its last good version is serving.' : 'Not loaded.'}</small>
          </h3>
          {problems.map((problem) => (
            <pre>{problem}</pre>
          ))}
        </section>
      ))}
      <div class="actions">
        <Button submit>Close</Button>
      </div>
    </Dialog>
  );
}
