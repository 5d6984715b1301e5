#!/usr/bin/env node
// `npm run build` puts the launcher in this file's place. After `tsc` alone it stays, so no outdated bundle is run.
void import('./main.js');
