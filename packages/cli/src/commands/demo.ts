import type { Command } from 'commander';
import { serveAndTell } from './serve.ts';

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('generate a synthetic landscape with a drought, run the real pipeline on it, and show it')
    .option('--out <folder>', 'where to put the catalog, with the scenes in its folder "scenes"', 'verdigrid-demo')
    .option('--json', 'print one line of JSON for each scene')
    .action(async ({ out, json = false }: { out: string; json?: boolean }) => {
      await (await import('../demo/demo.ts')).makeDemo(out, json);
      if (process.stdout.isTTY && process.stdin.isTTY && !json) await serveAndTell(out, {});
    });
}
