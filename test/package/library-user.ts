// A user's program, compiled against the installed package alone.
import {
  type Config,
  composite,
  listProducts,
  type RunOptions,
  run,
  type SceneResult,
  serve,
  UsageError,
  zones,
} from 'verdigrid';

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

interface OwnOptions extends RunOptions {
  label?: string;
}
const again: OwnOptions = { inputs: process.argv.slice(2), out: 'catalog', products: ['ndvi'] as const };
await run(again);
const [made] = await composite({ catalog: 'catalog', product: 'ndvi', from: '2000-01-01', to: '2100-01-01' });
if (made?.status !== 'done') throw new Error(JSON.stringify(made));

const asked = { catalog: 'catalog', zones: 'field.geojson', product: ['ndvi'] };
const mean: number | null | undefined = (await zones(asked))[0]?.mean;
const csv: string = await zones({ ...asked, format: 'csv' });
if (!csv.includes(`,${mean},`)) throw new Error(`${mean} is not in ${csv}`);

const { url, close } = await serve({ catalog: 'catalog', port: 0 });
if (!(await (await fetch(url)).text()).includes('<title>')) throw new Error('the dashboard is not served');
await close();
