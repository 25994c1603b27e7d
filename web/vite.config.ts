import { defineConfig } from 'vite';

export default defineConfig({
  root: import.meta.dirname,
  // No account can be named `-`, so nothing under it hides a repository.
  base: '/-/',
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    // The content security policy need not allow data: addresses.
    assetsInlineLimit: 0,
    rolldownOptions: {
      // The libraries' "use client" marks mean nothing in an app that runs only in the browser.
      onwarn: (warning, warn) => (warning.code === 'MODULE_LEVEL_DIRECTIVE' ? undefined : warn(warning)),
    },
  },
});
