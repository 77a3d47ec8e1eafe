#!/usr/bin/env node
import { keepAgentSmall } from '../dist/cli/serve/footprint.js';

keepAgentSmall(process.argv.slice(2));
await import('../dist/cli/main.js');
