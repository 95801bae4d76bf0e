// The commands that make rasters in other ways than by a formula. Their code is loaded only when they run.

import type { Command } from 'commander';
import type { ClassifyOptions } from '../rasters/classify.ts';
import type { EnhanceOptions, SharpenOptions } from '../rasters/finer.ts';
import type { LidarOptions } from '../rasters/lidar.ts';
import { commaList, expressionList, numberIn, toDay, toEpsg, toMajority, wholeNumberIn } from './parse-flags.ts';
import { CATALOG, FROM, OUT, TO, withAreaOptions, withWorkOptions } from './shared-options.ts';

function addClassify(program: Command): void {
  const command = program
    .command('classify')
    .description('map land cover: by maximum likelihood from training polygons, or by k-means without them')
    .argument('<input...>', 'a scene, as for run. Several dates of one place are classified together')
    .requiredOption(...OUT)
    .option('--training <file>', 'GeoJSON polygons, each with its class')
    .option('--class <property>', 'which holds the class (default: class, label, landcover, type or name)')
    .option('--clusters <n>', 'without polygons (default: 8)', wholeNumberIn(2, 32))
    .option('--features <a,b>', 'bands, products or formulas (default: the reflectance bands)', expressionList)
    .option('--majority <pixels>', "the filter's side: 3, 5 or 7, or 1 for none (default: 3)", toMajority)
    .option('--save <file>', 'write the trained model')
    .option('--model <file>', 'apply a saved one, and train nothing')
    .option('--config <file>', 'for masks, sensors and your own products');
  withWorkOptions(withAreaOptions(command)).action(async (inputs: string[], options: ClassifyOptions) =>
    (await import('../rasters/classify.ts')).classify(inputs, options),
  );
}

function addLidar(program: Command): void {
  const command = program
    .command('lidar')
    .description('canopy height, cover and leaf area from airborne point clouds')
    .argument('<file...>', 'LAS or LAZ, with the ground classified: paths, https or s3 URLs')
    .requiredOption(...OUT)
    .option('--resolution <metres>', 'of the grid', numberIn(0.25, 1000), 3)
    .option('--least-points <n>', 'that a cell needs', wholeNumberIn(1, 100_000), 10)
    .option('--date <date>', 'of the flight (default: from the file)', toDay)
    .option('--crs <EPSG:code>', "in place of the file's", toEpsg)
    .option('--products <a,b>', 'make just these (see: verdigrid products)', commaList)
    .option('--config <file>', 'for parameters and models');
  withWorkOptions(command).action(async (files: string[], options: LidarOptions) =>
    (await import('../rasters/lidar.ts')).lidar(files, options),
  );
}

function addSharpen(program: Command): void {
  const command = program
    .command('sharpen')
    .description("Landsat's lst on the pixels of a Sentinel-2 scene of the same days, with wetness and wsvi")
    .argument(...CATALOG)
    .option(...FROM)
    .option(...TO)
    .option('--days <n>', 'how far apart the two scenes may be', wholeNumberIn(0, 31), 3)
    .option('--config <file>', 'for parameters');
  withWorkOptions(command).action(async (catalog: string, options: SharpenOptions) =>
    (await import('../rasters/finer.ts')).sharpen(catalog, options),
  );
}

function addEnhance(program: Command): void {
  const command = program
    .command('enhance')
    .description('finer pixels of something stable, from passes that saw it slightly shifted')
    .argument(...CATALOG)
    .requiredOption('--product <id>', 'such as emissivity')
    .requiredOption(...FROM)
    .requiredOption(...TO)
    .option('--collections <a,b>', 'take only these scenes', commaList)
    .option('--factor <n>', 'how many times finer', wholeNumberIn(2, 4), 2);
  withWorkOptions(withAreaOptions(command)).action(async (catalog: string, options: EnhanceOptions) =>
    (await import('../rasters/finer.ts')).enhance(catalog, options),
  );
}

export function addRasterCommands(program: Command): void {
  for (const add of [addClassify, addLidar, addSharpen, addEnhance]) add(program);
}
