import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  // Relative, so that it works under any path of a proxy.
  base: './',
  plugins: [react()],
  server: {
    proxy: { '/graphql': { target: process.env.MEDIAFLEET_URL ?? 'http://127.0.0.1:4000', ws: true } },
  },
});
