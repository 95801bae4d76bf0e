import { unique } from '../arrays.ts';
import { InvalidInputError } from '../errors.ts';
import type { Polygon } from '../geo/polygons.ts';
import type { Resampling } from '../geo/resampling.ts';
import type { ProductDefinition } from '../products/definition.ts';
import { LANDCOVER } from '../sensors/band-names.ts';
import type { Masks } from '../sensors/scene.ts';
import type { AnalysisName } from '../series/definitions.ts';
import { checkFormulas, checkMonitor, checkSensors } from './checks.ts';
import { defineAnalyses, defineProducts, findProduct } from './definitions.ts';
import { applyLandcover } from './landcover.ts';
import type { ParsedConfig } from './schema.ts';
import { loadWeather, type Weather } from './weather.ts';

/** A config, checked and joined with the built-in products. */
export interface Settings extends Pick<ParsedConfig, 'sensors' | 'atmosphere'> {
  /** Every product that can be made, with the config's parameters. */
  definitions: ProductDefinition[];
  analyses: Record<AnalysisName, ProductDefinition[]>;
  wanted: ProductDefinition[];
  /** Products asked for by name must be made. Default ones are skipped where a scene cannot give them. */
  named: boolean;
  masks: Masks;
  resampling: Resampling;
  /** In %. */
  maxCloudCover: number;
  weather?: Weather | undefined;
  /** Where the config's class map is. */
  classMap?: string | undefined;
  area?: Polygon[] | undefined;
}

/** `name` is the config's, for messages. */
export function toSettings(config: ParsedConfig, name: string): Settings {
  const { masks, resampling, products, maxCloudCover, sensors, atmosphere } = config;
  try {
    const plain = defineProducts(config);
    const { definitions = plain, classMap } = (config.landcover && applyLandcover(plain, config.landcover)) ?? {};
    const weather = config.weather === undefined ? undefined : loadWeather(config.weather);
    const wanted = definitions.filter((definition) => definition.isDefault);
    const settings = {
      definitions,
      analyses: defineAnalyses(config),
      wanted,
      named: false,
      masks,
      resampling,
      maxCloudCover,
      sensors,
      atmosphere,
      weather,
      classMap,
    };
    checkSensors(settings);
    const byClass = Object.values(config.landcover?.classes ?? {}).flatMap(({ models }) => Object.keys(models));
    checkFormulas(settings, [
      ...Object.keys({ ...config.formulas, ...config.models }),
      ...byClass,
      ...(config.landcover?.model ? [LANDCOVER] : []),
    ]);
    const chosen = products ? wantProducts(settings, products, 'products') : settings;
    if (config.monitor) checkMonitor(config.monitor, chosen);
    return chosen;
  } catch (error) {
    if (error instanceof InvalidInputError) error.message = `${name}: ${error.message}`;
    throw error;
  }
}

export function wantProducts(settings: Settings, ids: readonly string[], field: string): Settings {
  if (ids.length === 0) throw new InvalidInputError(`${field}: name at least one product.`);
  return { ...settings, named: true, wanted: unique(ids).map((id) => findProduct(settings.definitions, id, field)) };
}
