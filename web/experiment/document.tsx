import type { JSX } from 'preact';
import { yamlOf } from '../editor/yaml-of.js';
import { useSession } from '../shell/session.js';
import { useLoad } from '../ui/hooks.js';
import { save } from '../ui/save.js';
import { Loaded } from '../ui/states.js';
import { versionOf, type ViewProps } from './view.js';

export function DocumentView({ experiment }: ViewProps): JSX.Element {
  const { client } = useSession();
  const { id, name, seed, engineVersion } = experiment;
  const load = useLoad(async () => yamlOf(await client.document(id)), id, versionOf(experiment) + experiment.tags);
  return (
    <Loaded load={load}>
      {(text) => (
        <section class="card stack" aria-label="Document">
          <div class="row between">
            <p class="muted">
              Seed {seed}, engine version {engineVersion}. Its id is <code>{id}</code>.
            </p>
            <button class="small" onClick={() => save(new Blob([text]), name, 'yaml')}>
              Download
            </button>
          </div>
          <pre class="scroll" tabIndex={0}>
            {text}
          </pre>
        </section>
      )}
    </Loaded>
  );
}
