// Replaces the compiled recorder with a bundle of just what it uses. Loaded file by file, drizzle and zod would take
// most of its memory and of its time to start. The relays also run without this step.
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

const folder = fileURLToPath(new URL('../dist/proxy/recorder', import.meta.url));

await build({
  input: `${folder}/worker.js`,
  platform: 'node',
  external: ['better-sqlite3', /^gpt-tokenizer/],
  // The entry of jsonc-parser for Node hides its imports from a bundler.
  resolve: { mainFields: ['module', 'main'] },
  // Every chunk stays in this folder, which is as deep as the module that finds `migrations/` by a relative path.
  output: {
    dir: folder,
    chunkFileNames: 'worker-[name].js',
    minify: { mangle: false },
    comments: { legal: true, annotation: false, jsdoc: false },
  },
});
