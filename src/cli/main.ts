#!/usr/bin/env node
import { standardWriter } from './output';
import { run } from './run';

void run(process.argv.slice(2), standardWriter(1), standardWriter(2)).then((status) => {
  process.exitCode = status;
});
