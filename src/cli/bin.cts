#!/usr/bin/env node
// `npm run build` replaces this file with the launcher. After `tsc` alone, the command runs the fresh
// modules from here, and never an outdated bundle.
void import('./main.js');
