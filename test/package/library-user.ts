// A user's program, compiled against the installed package alone.
import { type Config, listProducts, run, type SceneResult, UsageError } from 'verdigrid';

declare const process: { argv: string[] };

const config: Config = { formulas: { gndvi: { formula: '(nir - green) / (nir + green)', range: [-1, 1] } } };
const results: SceneResult[] = await run({
  inputs: process.argv.slice(2),
  out: 'catalog',
  products: ['gndvi'],
  config,
});
if (results[0]?.status !== 'done') throw new Error(JSON.stringify(results));
if (!(await listProducts({ config })).some(({ id }) => id === 'gndvi')) throw new Error('gndvi is not listed');

// @ts-expect-error: if the types were missing or `any`, this would compile.
const refusal: unknown = await run({ inputs: [], out: 42 }).catch((error: unknown) => error);
if (!(refusal instanceof UsageError)) throw new Error('a wrong call was accepted');
