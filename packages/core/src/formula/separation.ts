// Temperature-emissivity separation, as arithmetic in a graph.
import { at, range } from '../arrays.ts';
import type { Graph, NodeId } from './graph.ts';

const FIRST_EMISSIVITY = 0.99;
const ROUNDS = 4;
/** Under this contrast, as water and leaves have, more rounds only feed on their own error. */
const GREY_CONTRAST = 0.032;

/**
 * `sensor` is the a, b and γ of its curve, and then for each band K1, K2, the radiance that leaves the surface, and
 * that of the sky. Gives the temperature in kelvin, then each band's emissivity.
 */
export function separate(graph: Graph, [a = 0, b = 0, gamma = 0, ...sensor]: readonly NodeId[]): NodeId[] {
  const on = graph.apply.bind(graph);
  const one = graph.constant(1);
  const bands = range(0, sensor.length / 4).map((band) => {
    const [k1 = 0, k2 = 0, leaving = 0, sky = 0] = sensor.slice(4 * band);
    return { k1, k2, sky, excess: on('subtract', leaving, sky) };
  });
  const overAll = (op: 'min' | 'max' | 'add', ids: NodeId[]): NodeId => ids.reduce((x, y) => on(op, x, y));
  const temperatures = (emissivities: NodeId[]): NodeId[] =>
    bands.map(({ k1, k2, sky, excess }, band) => {
      const emitted = on('add', on('divide', excess, at(emissivities, band)), sky);
      return on('divide', k2, on('ln', on('add', on('divide', k1, emitted), one)));
    });

  const refine = (kelvin: NodeId): { found: NodeId[]; contrast: NodeId } => {
    const apparent = bands.map(({ k1, k2, sky, excess }) => {
      const blackBody = on('divide', k1, on('subtract', on('exp', on('divide', k2, kelvin)), one));
      return on('divide', excess, on('subtract', blackBody, sky));
    });
    const [lowest, highest] = [overAll('min', apparent), overAll('max', apparent)];
    const mean = on('divide', overAll('add', apparent), graph.constant(bands.length));
    const contrast = on('max', on('divide', on('subtract', highest, lowest), mean), graph.constant(1e-9));
    const least = on('subtract', a, on('multiply', b, on('exp', on('multiply', gamma, on('ln', contrast)))));
    const emissivities = apparent.map((emissivity) => on('multiply', emissivity, on('divide', least, lowest)));
    // The band with the highest emissivity reflects least of the sky, so its temperature is the surest.
    const surest = temperatures(emissivities).reduce((other, own, band) =>
      on('select', on('equal', at(apparent, band), highest), own, other),
    );
    return { found: [surest, ...emissivities], contrast };
  };

  const first = refine(overAll('max', temperatures(bands.map(() => graph.constant(FIRST_EMISSIVITY)))));
  const last = range(1, ROUNDS).reduce(({ found }) => refine(at(found, 0)), first);
  const isGrey = on('less', first.contrast, graph.constant(GREY_CONTRAST));
  return first.found.map((part, index) => on('select', isGrey, part, at(last.found, index)));
}
