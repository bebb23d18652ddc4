// `npm start`: installs, builds and serves, with a first experiment when the database is empty.
import { fileURLToPath } from 'node:url';
import { installAndBuild } from './install.mjs';

installAndBuild();

// The service runs in this process, which package.json starts with `exec`: a shell in between would swallow the
// signals that npm passes on.
const hoplab = new URL('../dist/hoplab.cjs', import.meta.url);
process.env.HOPLAB_LOG_LEVEL ??= 'warn';
process.argv.splice(1, 1, fileURLToPath(hoplab), 'serve', '--quickstart');
await import(hoplab.href);
