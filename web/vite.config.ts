import { type BuildEnvironmentOptions, defineConfig } from 'vite';

const COMMON: BuildEnvironmentOptions = {
  emptyOutDir: true,
  // The licences of the packages that are compiled in ask for their notices to go along.
  license: { fileName: 'licences.md' },
  // The content security policy need not allow data: addresses.
  assetsInlineLimit: 0,
  // The largest chunk is three.js, which is loaded only where a model is drawn.
  chunkSizeWarningLimit: 800,
  rolldownOptions: {
    // The libraries' "use client" marks mean nothing in an app that runs only in the browser.
    onwarn: (warning, warn) => (warning.code === 'MODULE_LEVEL_DIRECTIVE' ? undefined : warn(warning)),
  },
};

/** The viewer alone, as one script and one style sheet that can be put inside a page. */
const STANDALONE: BuildEnvironmentOptions = {
  outDir: '../dist/web/standalone',
  lib: {
    entry: 'viewer/standalone.tsx',
    formats: ['iife'],
    name: 'viewer',
    fileName: () => 'viewer.js',
    cssFileName: 'viewer',
  },
};

export default defineConfig(({ mode }) => ({
  root: import.meta.dirname,
  // No account can be named `-`, so nothing under it hides a repository.
  base: '/-/',
  // A library build leaves this unset, and React reads it.
  define: { 'process.env.NODE_ENV': '"production"' },
  build: { ...COMMON, ...(mode === 'standalone' ? STANDALONE : { outDir: '../dist/web' }) },
}));
