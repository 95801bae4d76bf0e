import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InvalidInputError, LimitError } from '../errors.ts';
import { evaluateRows } from '../kernels/evaluate.ts';
import { buildFormula } from './build.ts';
import { Graph } from './graph.ts';
import { parseFormula } from './parse.ts';

/** On the real kernels, with each name as a band of one pixel. */
function evaluate(formula, values = {}, curves = {}) {
  const graph = new Graph();
  const scope = { name: 'test', lookUp: (name) => graph.band(name), curves: new Map(Object.entries(curves)) };
  return evaluateRows(graph.nodes, buildFormula(graph, formula, scope), 1, (name) => [values[name]])[0];
}

describe('arithmetic', () => {
  test.each([
    ['x / 100 >= 0.05', 5],
    ['x / 10 <= 0.9', 9],
    ['floor(x / 41)', 41],
  ])('a quotient is exact where it can be: %s', (formula, x) => expect(evaluate(formula, { x })).toBe(1));

  test.each([
    ['a + b * 4', 14],
    ['a - b - 4', -5],
    ['12 / a / b', 2],
    ['-a ** 2', -4],
    ['a ** b ** 2', 512],
    ['a ^ -1 * b', 1.5],
    ['(-a) ** 3', -8],
    ['a * -b', -6],
    ['1.5e1 + .5', 15.5],
    ['a < b && b <= 3', 1],
    ['a > b || !(a == 2)', 0],
    ['a != b', 1],
    ['a > b ? 1 : a >= 2 ? 20 : 30', 20],
    ['where(a - 2, 5, 6)', 6],
    ['min(b, a, 7) + max(a, b)', 5],
    ['clamp(b, 0, a)', 2],
    ['abs(a - b) + sqrt(a * 8)', 5],
    ['bitand(b * 21845, 6)', 6],
    ['oneof(b, 1, 3) + oneof(a, 1, 3) * 10 + oneof(b * 100, 300, 7) * 100', 101],
    ['oneof(a / 4, 0, 1) + oneof(-a, 0) + oneof(b * 11, 1, 20)', 0],
  ])('%s', (formula, expected) => {
    expect(evaluate(formula, { a: 2, b: 3 })).toBeCloseTo(expected, 4);
  });

  test.each([
    ['ln(x)', Math.log, 1e-30, 1e30],
    ['log10(x)', Math.log10, 1e-3, 1e3],
    ['exp(x)', Math.exp, -80, 80],
    ['tanh(x)', Math.tanh, -100, 100],
    ['x ** 1.7', (x) => x ** 1.7, 0, 100],
  ])('%s agrees with Math', (formula, reference, min, max) => {
    fc.assert(
      fc.property(fc.float({ min: Math.fround(min), max: Math.fround(max), noNaN: true }), (x) => {
        expect(Math.abs(evaluate(formula, { x }) - reference(x))).toBeLessThan(2e-6 * Math.abs(reference(x)) + 3e-7);
      }),
    );
  });

  test('any expression gives what JavaScript gives', () => {
    const small = fc.integer({ min: -3, max: 3 });
    const { expression } = fc.letrec((tie) => ({
      expression: fc.oneof(
        { maxDepth: 3, depthSize: 'large' },
        fc.constantFrom('a', 'b', 'c', '2'),
        fc.tuple(tie('expression'), fc.constantFrom('+', '-', '*'), tie('expression')).map((parts) => parts.join(' ')),
        fc
          .tuple(tie('expression'), fc.constantFrom('<', '>=', '+'), tie('expression'))
          .map((parts) => `(${parts.join(' ')})`),
        fc.tuple(tie('expression'), tie('expression'), tie('expression')).map(([a, b, c]) => `(${a} ? ${b} : - ${c})`),
      ),
    }));
    fc.assert(
      fc.property(expression, small, small, small, (formula, a, b, c) => {
        expect(evaluate(formula, { a, b, c }) + 0).toBe(
          Number(new Function('a', 'b', 'c', `return ${formula}`)(a, b, c)) + 0,
        );
      }),
      { numRuns: 500 },
    );
  });
});

describe('nodata', () => {
  const spreading = [
    'n + 1',
    'n < 1',
    '!n',
    'n ? 1 : 2',
    'min(1, n)',
    'max(n, 1)',
    'clamp(1, n, 2)',
    'n ** 0',
    'exp(n)',
    'ln(n)',
    'oneof(n, 0)',
    'bitand(n, 1)',
    '1 || n',
  ];
  test.each([
    ...spreading,
    '1 / z',
    'clamp(1 / z, 0, 1)',
    'ln(z)',
    'ln(z - 1)',
    'sqrt(z - 1)',
    'exp(z + 99)',
    'nodata',
  ])('%s', (formula) => {
    expect(evaluate(formula, { n: Number.NaN, z: 0 })).toBeNaN();
  });

  test('a branch that is not taken does not count', () => {
    expect(evaluate('z > 0 ? ln(z) : 7', { z: 0 })).toBe(7);
  });
});

test('a curve passes through its knots without overshoot, and goes on by its end chords', () => {
  const curves = {
    f: [
      [0, 0],
      [1, 1],
      [2, 1],
      [4, 5],
    ],
  };
  const results = [-2, 0, 1, 1.5, 2, 4, 6].map((x) => evaluate('f(x)', { x }, curves));
  expect(results).toEqual([-2, 0, 1, 1, 1, 5, 9].map((y) => expect.closeTo(y, 5)));
  expect(evaluate('f(6)', {}, curves)).toBeCloseTo(9, 5);
});

describe('faults', () => {
  test.each([
    ['(a + b', 'expected ")", but found the end of the formula'],
    ['a b', 'expected an operator, but found "b" at character 3'],
    ['0,5 * a', 'found "," at character 2'],
    ['0 < a < 1', '&& between two comparisons'],
    ['process.exit(1)', 'found "." at character 8'],
    ['', 'a number, a name or "("'],
    ['sqr(a)', 'Did you mean "sqrt"?'],
    ['constructor(a)', 'unknown function "constructor"'],
    ['clamp(a, 1)', 'takes 3 argument(s), not 2'],
  ])('%s', (formula, message) => {
    expect(() => evaluate(formula)).toThrow(message);
  });

  test.each([`${'('.repeat(65)}1${')'.repeat(65)}`, `${'-'.repeat(100)}1`, `1${'+1'.repeat(2000)}`])(
    'limits %#',
    (formula) => {
      expect(() => parseFormula(formula, 'test')).toThrow(LimitError);
    },
  );

  test('any text is either parsed or refused by name', () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab1.e+-*/^()<>=!&|?:, ї$'), maxLength: 20 });
    fc.assert(
      fc.property(text, (formula) => {
        try {
          return ['number', 'name', 'call'].includes(parseFormula(formula, 'test').kind);
        } catch (error) {
          return error instanceof InvalidInputError;
        }
      }),
      { numRuns: 2000 },
    );
  });
});
