import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Generous, because no test measures speed: a timeout only ends a hang.
    testTimeout: 180_000,
    hookTimeout: 60_000,
  },
});
