// A parser of our own, because the JavaScript ones read -x ** 2 as (-x) ** 2 and set no limit on depth.
import { InvalidInputError } from '../errors.ts';
import { enforceLimit, LIMITS } from '../limits.ts';

/** Operators are calls too, named by their symbol. */
export type Expression =
  | { kind: 'number'; value: number }
  | { kind: 'name'; name: string }
  | { kind: 'call'; callee: string; operands: Expression[] };

interface Token {
  text: string;
  position: number;
}

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\*\*|[<>=!]=|&&|\|\||\S/giu;
const NAME = /^[\p{L}_]/u;
const NUMBER = /^\.?\d/;

const PRECEDENCE = new Map(
  [['?'], ['||'], ['&&'], ['==', '!=', '<', '<=', '>', '>='], ['+', '-'], ['*', '/'], [], ['**', '^']].flatMap(
    (operators, level) => operators.map((operator) => [operator, level + 1] as const),
  ),
);
const COMPARISON = 4;
/** A sign binds more tightly than a product and less tightly than a power. */
const SIGN = 7;

class Parser {
  readonly #tokens: Token[];
  readonly #name: string;
  #next = 0;
  #depth = 0;

  constructor(formula: string, name: string) {
    this.#tokens = [...formula.matchAll(TOKEN)].map((match) => ({ text: match[0], position: match.index }));
    this.#name = name;
  }

  parse(): Expression {
    const expression = this.#expression(0);
    if (this.#peek() !== undefined) this.#fail('an operator');
    return expression;
  }

  #peek(): string | undefined {
    return this.#tokens[this.#next]?.text;
  }

  #take(text: string): boolean {
    if (this.#peek() !== text) return false;
    this.#next++;
    return true;
  }

  #expect(text: string): void {
    if (!this.#take(text)) this.#fail(`"${text}"`);
  }

  #fail(expected: string): never {
    const token = this.#tokens[this.#next];
    const found = token ? `"${token.text}" at character ${token.position + 1}` : 'the end of the formula';
    throw new InvalidInputError(`${this.#name}: expected ${expected}, but found ${found}.`);
  }

  /** Takes operators that bind at least as tightly as `least`. */
  #expression(least: number): Expression {
    enforceLimit(
      `${this.#name}: depth of nesting`,
      ++this.#depth,
      LIMITS.formulaDepth,
      'Split it into several formulas.',
    );
    let left = this.#operand();
    for (let previous = 0; ; ) {
      const callee = this.#peek() ?? '';
      const level = PRECEDENCE.get(callee);
      if (level === undefined || level < least) break;
      if (level === COMPARISON && previous === COMPARISON) this.#fail('&& between two comparisons');
      this.#next++;
      const rest = callee === '?' ? this.#branches() : [this.#expression(level > SIGN ? SIGN : level + 1)];
      left = { kind: 'call', callee: callee === '^' ? '**' : callee, operands: [left, ...rest] };
      previous = level;
    }
    this.#depth--;
    return left;
  }

  #branches(): Expression[] {
    const whenTrue = this.#expression(0);
    this.#expect(':');
    return [whenTrue, this.#expression(0)];
  }

  #operand(): Expression {
    if (this.#take('+')) return this.#expression(SIGN);
    if (this.#take('-'))
      return { kind: 'call', callee: '*', operands: [{ kind: 'number', value: -1 }, this.#expression(SIGN)] };
    if (this.#take('!')) return { kind: 'call', callee: '!', operands: [this.#expression(SIGN)] };
    if (this.#take('(')) {
      const inner = this.#expression(0);
      this.#expect(')');
      return inner;
    }

    const text = this.#peek() ?? '';
    if (!NUMBER.test(text) && !NAME.test(text)) this.#fail('a number, a name or "("');
    this.#next++;
    if (NUMBER.test(text)) return { kind: 'number', value: Number(text) };
    if (!this.#take('(')) return { kind: 'name', name: text };
    const operands = [this.#expression(0)];
    while (this.#take(',')) operands.push(this.#expression(0));
    this.#expect(')');
    return { kind: 'call', callee: text, operands };
  }
}

/** `name` says, for messages, where the formula stands. */
export function parseFormula(formula: string, name: string): Expression {
  enforceLimit(`${name}: characters`, formula.length, LIMITS.formulaLength, 'Split it into several formulas.');
  return new Parser(formula, name).parse();
}
