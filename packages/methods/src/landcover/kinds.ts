// The kinds of cover that products or legends know, and how a class's name gives its kind.
import { knownKeys } from '@verdigrid/core/arrays';
import type { ProductClass } from '@verdigrid/core/products/definition';

const PARTICULAR_KINDS = {
  wheat: { words: /wheat(?![a-z])|пшениц/i, colour: '#f0c808' },
  deciduous: { words: /deciduous|broad.?lea|листян/i, colour: '#5aae61' },
  coniferous: { words: /conifer|needle|хвойн/i, colour: '#00441b' },
  asphalt: { words: /asphalt|асфальт/i, colour: '#4d4d4d' },
  paving: { words: /paving|брук/i, colour: '#bababa' },
  rubber: { words: /rubber|гумов/i, colour: '#882255' },
  sand: { words: /\bsand\b|пісок/i, colour: '#f6e8c3' },
  steel: { words: /steel|сталь/i, colour: '#8da0cb' },
} as const;

export const KINDS = [...knownKeys(PARTICULAR_KINDS), 'forest', 'not-forest'] as const;

export type Kind = (typeof KINDS)[number];

const FOREST = /forest|wood(land|s?\b)|trees?\b|ліс(и|у|ів|ов\p{L}*)?(?!\p{L})|дерев(?!['’ʼ])/u;
const OPEN_LAND =
  /crop|arable|field|fallow|grass|meadow|pasture|steppe|herbaceous|shrub|bare|soil|maize|corn\b|barley|rape|sunflower|soy|beet|рілл|пол[ея](?!\p{L})|посів|лу[кг]|пасовищ|степ|чагарник|ґрунт|грунт|кукурудз|ячм[іе]н|ріпак|соняшник|со[яї](?!\p{L})|буряк/u;

const SUGGESTED_COLOURS = [
  ...Object.values(PARTICULAR_KINDS),
  { words: /water|вод/i, colour: '#2166ac' },
  { words: /forest|ліс/i, colour: '#1b7837' },
  { words: /meadow|grass|луг|лук/i, colour: '#b8e186' },
  { words: /built|urban|забудов/i, colour: '#cc3311' },
  { words: /soil|bare|ґрунт|грунт/i, colour: '#a6761d' },
  { words: /crop|рілл/i, colour: '#fdb863' },
];
/** Paul Tol's muted and light schemes, which colour-blind people can tell apart. */
const PALETTE = [
  ...['#332288', '#88ccee', '#44aa99', '#117733', '#999933', '#ddcc77', '#cc6677', '#882255', '#aa4499'],
  ...['#77aadd', '#99ddff', '#44bb99', '#bbcc33', '#aaaa00', '#eedd88', '#ee8866', '#ffaabb'],
];

const FELLED = /clearing|clear.?(cut|fell)|зруб|вируб/u;
const DENIAL = /(?<!\p{L})(non|not?|except|other than|не|без|крім)(?!\p{L})/iu;

/** At the start of a word, since buckwheat is no wheat. */
function mentions(title: string, words: RegExp): boolean {
  return !DENIAL.test(title) && new RegExp(`(?<!\\p{L})(${words.source})`, 'iu').test(title);
}

const DENIED_FOREST = new RegExp(`^(non|not?|не|без)[-_ ]?(${FOREST.source})`, 'iu');

/** The first particular kind that the name mentions, or else a broad one. A mixture of forest and open land has none. */
export function recogniseKind(title: string): Kind | undefined {
  if (DENIED_FOREST.test(title)) return 'not-forest';
  if (mentions(title, FELLED)) return undefined;
  const [isForest, isOpen] = [mentions(title, FOREST), mentions(title, OPEN_LAND)];
  const particular = knownKeys(PARTICULAR_KINDS).find((kind) => mentions(title, PARTICULAR_KINDS[kind].words));
  // Crops and shrubs have broad leaves or needles too.
  const isOfLeaves = particular === 'deciduous' || particular === 'coniferous';
  if (particular && !(isOfLeaves && isOpen && !isForest)) return particular;
  if (isForest === isOpen) return undefined;
  return isForest ? 'forest' : 'not-forest';
}

/** Each class gets the colour that its name suggests, unless another has it already. */
export function withColours<Class extends Omit<ProductClass, 'colour'>>(
  classes: readonly Class[],
): (Class & ProductClass)[] {
  const taken = new Set<string>();
  return classes.map((known, index) => {
    const suggested = SUGGESTED_COLOURS.filter(({ words }) => mentions(known.title, words)).map(({ colour }) => colour);
    const colour =
      [...suggested, ...PALETTE].find((other) => !taken.has(other)) ?? PALETTE[index % PALETTE.length] ?? '';
    taken.add(colour);
    return { ...known, colour };
  });
}
