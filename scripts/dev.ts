/**
 * `npm run dev`: runs the server from its source and restarts it on every change. Vite stands in front of it,
 * serves the web app and reloads that, and passes all other requests on. Further arguments go to `serve`.
 */
import { spawn } from 'node:child_process';
import { createServer, type Plugin } from 'vite';

const HOST = '127.0.0.1';
const PORT = Number(process.env.PORT ?? 8021);
const SERVER_PORT = PORT + 1;
const WATCHED = ['model', 'storage', 'sandbox', 'server', 'scripts/cli'];

/** The app's pages have the same addresses as the files, so a browser is told apart by its asking for HTML. */
const pages: Plugin = {
  name: 'pages',
  configureServer({ middlewares }) {
    middlewares.use((request, _response, next) => {
      const { pathname, searchParams } = new URL(request.url ?? '/', `http://${HOST}`);
      const wantsPage = request.headers.accept?.startsWith('text/html') && !searchParams.has('download');
      if (wantsPage && !pathname.startsWith('/api/')) request.url = '/-/index.html';
      next();
    });
  },
};

const vite = await createServer({
  configFile: 'web/vite.config.ts',
  clearScreen: false,
  plugins: [pages],
  define: { 'process.env.NODE_ENV': '"development"' },
  server: {
    host: HOST,
    port: PORT,
    strictPort: true,
    proxy: { '^/(?!-/)': { target: `http://${HOST}:${SERVER_PORT}` } },
  },
});
await vite.listen();

const server = spawn(
  process.execPath,
  [
    ...WATCHED.map((folder) => `--watch-path=${folder}`),
    '--watch-preserve-output',
    'scripts/cli/main.ts',
    'serve',
    '--demo',
    `--port=${SERVER_PORT}`,
    `--public-url=http://${HOST}:${PORT}`,
    ...process.argv.slice(2),
  ],
  { stdio: 'inherit' },
);
for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => server.kill(signal));
server.on('exit', (code) => void vite.close().finally(() => process.exit(code ?? 0)));
