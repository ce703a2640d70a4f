#!/usr/bin/env node
// The entry point of the `libscope` command.
//
// `run.ts` parses the arguments and picks a subcommand, each of which has a file of its name. `command.ts` holds what
// they share, and `output.ts` writes to the standard streams.
import { nameWorker } from '../core/demangle/name-worker';
import { startNameThread } from '../node/name-thread';
import { standardWriter } from './output';
import { run } from './run';

nameWorker.enable((listener) => startNameThread(__dirname, listener));

void run(process.argv.slice(2), standardWriter('stdout'), standardWriter('stderr')).then((status) => {
  nameWorker.dispose();
  process.exitCode = status;
});
