#!/usr/bin/env node
// Starts the program in ../command. This folder is CommonJS, because Node's other loader takes as long as a small job.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

if (process.argv[2] === 'serve') {
  // SIGHUP asks the service to reload, but ends a process that does not listen for it. Loading the rest takes a while.
  process.on('SIGHUP', () => undefined);
  void import(pathToFileURL(join(__dirname, '../bundle/service/cli.js')).href);
} else {
  module.require('../bundle/command/run.cjs');
}
